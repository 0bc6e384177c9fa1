using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Tests.Matrices;

public sealed class KernelSetUpTests
{
    [Theory]
    [InlineData(13, 1030, true)]
    [InlineData(50, 21, false)]
    [InlineData(3, 0, true)]
    public void AbsoluteProductsAndNormsAreExactInEitherPrecision(int rows, int columns, bool negatives)
    {
        var sample = new Sample(rows, columns, 0.4, negatives);
        foreach (MatrixKernel<double> kernel in sample.Kernels<double>()) CheckMagnitudes(sample, kernel);
        foreach (MatrixKernel<float> kernel in sample.Kernels<float>()) CheckMagnitudes(sample, kernel);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0, 3)]
    [InlineData(53, 101)]
    [InlineData(7, 531)]
    public void GramMatricesMatchNaiveOnes(int rows, int columns)
    {
        var sample = new Sample(rows, columns, 0.4);
        double[] outer = [.. Enumerable.Range(0, rows).SelectMany(row => sample.Product(sample.Entries[(row * columns)..], false))];
        double[] inner = [.. Enumerable.Range(0, columns)
            .SelectMany(column => sample.Product([.. Enumerable.Range(0, rows).Select(row => sample[row, column])], true))];
        foreach (MatrixKernel<float> kernel in sample.Kernels<float>())
        {
            Sample.AssertClose(outer, kernel.Gram(outer: true), 1e-13);
            Sample.AssertClose(inner, kernel.Gram(outer: false), 1e-13);
        }
    }

    [Theory]
    [InlineData(1, 0.02)]
    [InlineData(3, 0.02)]
    [InlineData(1, 0.5)]
    [InlineData(2, 0)]
    public void EachUnitGetsTheLowestColourFreeOfConflicts(int groupSize, double density)
    {
        var sample = new Sample(180, 70, density);
        int units = sample.Rows / groupSize;
        HashSet<int> ColumnsOfUnit(int unit) =>
            [.. Enumerable.Range(0, groupSize).SelectMany(k => sample.Sparse.ColumnsOf(unit + k * units).ToArray())];
        HashSet<int>[] columns = [.. Enumerable.Range(0, units).Select(ColumnsOfUnit)];
        List<List<int>> expected = [];
        for (int unit = 0; unit < units; unit++)
        {
            List<int> colour = expected.Find(members => !members.Exists(other => columns[other].Overlaps(columns[unit])));
            if (colour is null) expected.Add([unit]);
            else colour.Add(unit);
        }

        Assert.Equal(expected.Select(colour => colour.ToArray()), new SparseKernel<double>(sample.Sparse).ColourRows(groupSize));
    }

    [Fact]
    public void DenseUnitsEachGetAColour() => Assert.Equal([[0], [1], [2]], new DenseKernel<double>(new double[12], 6, 2).ColourRows(2));

    [Fact]
    public void GroupsMustDivideTheRows()
    {
        foreach (MatrixKernel<double> kernel in new Sample(5, 2, 1).Kernels<double>())
        {
            Assert.Throws<ArgumentException>("groupSize", () => kernel.ColourRows(2));
        }
    }

    private static void CheckMagnitudes<T>(Sample sample, MatrixKernel<T> kernel)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        int length = Math.Max(sample.Rows, sample.Columns);
        double[] input = sample.Vector<double>(length), output = sample.Vector<double>(length), ones = [.. input.Select(_ => 1.0)];
        foreach (bool transposed in new[] { false, true })
        {
            kernel.AbsoluteProduct(input, output, transposed);
            Sample.AssertClose(sample.Product(input, transposed, Math.Abs), output, 1e-13);
        }

        Sample.AssertClose(sample.Product(ones, false, entry => entry * entry), kernel.SquaredRowNorms(), 1e-13);
        Sample.AssertClose(sample.Product(ones, true, entry => entry * entry), kernel.SquaredColumnNorms(), 1e-13);
    }
}
