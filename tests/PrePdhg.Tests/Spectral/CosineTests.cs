using System.Numerics;
using PrePdhg.CompilerServices;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Tests.Spectral;

public sealed class CosineTests
{
    [Theory]
    [MemberData(nameof(Shape.All), MemberType = typeof(Shape))]
    public void DctAndFilterMatchTheDefinition(string text)
    {
        Shape shape = Shape.Parse(text);
        double[] input = Samples.Random(shape.Size, seed: 4), symbol = Samples.Random(shape.ItemSize, seed: 5);
        double[] coefficients = Naive.Dct(shape, input);
        double[] filtered = Naive.InverseDct(shape, [.. coefficients.Select((value, i) => value * symbol[i % symbol.Length])]);
        Check<double>(shape, input, coefficients, symbol, filtered);
        Check<float>(shape, input, coefficients, symbol, filtered);
    }

    [Fact]
    public void FilterSolvesAScreenedNeumannProblem()
    {
        const int Rows = 45, Columns = 64;
        static double Eigenvalue(int k, int n) => 2 - 2 * Math.Cos(Math.PI * k / n);
        var filter = new CosineFilter<double>([Rows, Columns], 1);
        double[] symbol = filter.Arrange<double>(
            [.. Enumerable.Range(0, Rows * Columns)
                .Select(i => 1 / (1 + Eigenvalue(i / Columns, Rows) + Eigenvalue(i % Columns, Columns)))]);
        double[] source = Samples.Random(Rows * Columns, seed: 6), solution = new double[source.Length];
        filter.Apply(source, solution, symbol, Team.Solo);

        double At(int row, int column) => solution[Math.Clamp(row, 0, Rows - 1) * Columns + Math.Clamp(column, 0, Columns - 1)];
        for (int i = 0; i < source.Length; i++)
        {
            (int r, int c) = Math.DivRem(i, Columns);
            Assert.Equal(source[i], 5 * At(r, c) - At(r - 1, c) - At(r + 1, c) - At(r, c - 1) - At(r, c + 1), 1e-13);
        }
    }

    private static void Check<T>(Shape shape, double[] input, double[] coefficients, double[] symbol, double[] filtered)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var dct = new Dct<T>(shape.Lengths, shape.Batch);
        Samples.AssertMaps<T>(input, coefficients, (x, y) => dct.Forward(x, y, Team.Solo));
        Samples.AssertMaps<T>(coefficients, input, (x, y) => dct.Inverse(x, y, Team.Solo));
        var filter = new CosineFilter<T>(shape.Lengths, shape.Batch);
        T[] arranged = filter.Arrange<T>(symbol);
        Samples.AssertMaps<T>(input, filtered, (x, y) => filter.Apply(x, y, arranged, Team.Solo));
    }
}
