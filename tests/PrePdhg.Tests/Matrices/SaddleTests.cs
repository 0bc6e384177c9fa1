using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Tests.Matrices;

public class SaddleTests
{
    [Theory]
    [InlineData(1, 1, 1.0)]
    [InlineData(40, 9, 0.5)]
    [InlineData(30, 300, 0.04)]
    [InlineData(260, 70, 0.9)]
    public void BothFactorsSolveTheSystem(int rows, int columns, double density)
    {
        var sample = new Sample(rows, columns, density);
        double[] diagonal = [.. sample.Vector<double>(columns + rows).Select(power => Math.Pow(1e4, power))];
        double[] right = sample.Vector<double>(columns + rows);
        foreach (WrittenMatrix matrix in Both(sample))
        {
            foreach (bool hasRigidRows in (bool[])[false, true])
            {
                SaddleSystem system = SaddleSystem.TryPlan(matrix, hasRigidRows, double.MaxValue);
                double[] values = [.. right];
                system.Factor(diagonal, Team.Solo);
                system.Twin().Factor([.. diagonal.Reverse()], Team.Solo);
                system.Solve(values, Team.Solo);
                double[] products = [.. sample.Product(values[columns..], transposed: true), .. sample.Product(values, transposed: false)];
                Sample.AssertClose(
                    right, [.. products.Select((product, k) => product + ((k < columns ? 1 : -1) * diagonal[k] * values[k]))], 1e-9);
            }
        }
    }

    [Fact]
    public void TheOrderKeepsTheFactorOfAShuffledGridSparse()
    {
        const int Side = 60;
        int[] names = [.. Enumerable.Range(0, Side * Side)];
        new Random(1).Shuffle(names);
        var differences = new RowWriter(names.Length);
        foreach (int step in (int[])[1, Side])
        {
            for (int point = 0; point + step < names.Length; point++)
            {
                differences.Add(names[point], -1);
                differences.Add(names[point + step], 1);
                differences.EndRow();
            }
        }

        var matrix = new WrittenSparse(differences.ToMatrix());
        const double EntriesOfABand = Side * Side * Side;

        // A solve visits each entry and each line of the factor twice.
        double solveCost = SaddleSystem.TryPlan(matrix, hasRigidRows: false, double.MaxValue).SolveCost;
        Assert.InRange((solveCost / 2) - (Costs.Line * (matrix.Rows + matrix.Columns)), 0, EntriesOfABand / 2);
        Assert.Null(SaddleSystem.TryPlan(matrix, hasRigidRows: false, mostCost: 1e4));
    }

    [Fact]
    public void RuizEvensOutRowsAndColumns()
    {
        var sample = new Sample(3, 5, 1);
        double[] entries = [.. sample.Entries.Select((entry, k) => entry * Math.Pow(100, (k / 5) - (k % 5)))];
        var ruiz = Ruiz.Of(new WrittenDense(entries, 3, 5));
        (int Row, int Column, double Size)[] scaled = [.. entries.Select((entry, k) =>
            (k / 5, k % 5, Math.Abs(entry) * ruiz.RowScales[k / 5] * ruiz.ColumnScales[k % 5]))];
        Assert.All(
            scaled.GroupBy(entry => entry.Row).Concat(scaled.GroupBy(entry => entry.Column)),
            line => Assert.InRange(line.Max(entry => entry.Size), 0.7, 1.0001));
    }

    [Fact]
    public void PickedColumnsAreTheMatrixsOwnHoweverOftenTheyAreAskedFor()
    {
        var sample = new Sample(25, 60, 0.3);
        double[] scales = sample.Vector<double>(25);
        double[] z = sample.Vector<double>(25);
        double[] expected = sample.Product([.. z.Zip(scales, (slope, scale) => slope * scale)], transposed: true);
        foreach (WrittenMatrix matrix in Both(sample))
        {
            WrittenMatrix picked = null;
            for (int first = 0; first < 30; first++)
            {
                picked = matrix.PickColumns([first, 59 - first], scales, picked, Team.Solo);
                Sample.AssertClose([expected[first], expected[59 - first]], [picked.Dot(0, z), picked.Dot(1, z)], 1e-13);
            }
        }
    }

    private static WrittenMatrix[] Both(Sample sample) =>
        [new WrittenDense(sample.Entries, sample.Rows, sample.Columns), new WrittenSparse(sample.Sparse)];
}
