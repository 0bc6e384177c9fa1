using PrePdhg.Blocks.Functions;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;
using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>The written-out K, its factor, and the steps that ADMM takes with it.</summary>
public class FactorTests
{
    [Theory]
    [InlineData("LinearProgram", "Linked", 0)]
    [InlineData("LinearProgram", "Chain", 0)]
    [InlineData("LinearProgram", "Bordered", 1)]
    [InlineData("MedianFit", "Bordered", 2)]
    [InlineData("Rof", "Tiled", 0)]
    public void TheFactorSolvesItsNormalEquations(string family, string pattern, int longRows)
    {
        var random = new Random(1);
        var layout = new Layout(Enum.Parse<Pattern>(pattern), Rows: 25, Columns: family == "Rof" ? 27 : 700);
        PlainMatrix a = new TidyProblems(random, layout).Create(Enum.Parse<Family>(family)).A;
        FactorPlan plan = new MatrixRows(a.Columns, [(a.ToSparse(), true)]).PlanWithin(1e7);
        double[] weights = [.. Enumerable.Range(0, a.Columns + a.Height).Select(_ => Math.Pow(10, (4 * random.NextDouble()) - 2))];
        for (int row = a.Columns; row < weights.Length; row += 7) weights[row] = 0;

        double[] wanted = Noisy(new double[a.Columns], 1);
        double[] below = a.TransposeTimes([.. a.Times(wanted).Select((entry, i) => entry * weights[a.Columns + i])]);
        var found = new double[a.Columns];
        var factor = new WeightedFactor(plan);
        factor.Weigh(weights, damping: 0);
        factor.Solve([.. below.Select((entry, j) => entry + (weights[j] * wanted[j]))], found);

        Assert.Equal(longRows, plan.LongRows.Length);
        Assert.Equal(wanted, found, (expected, actual) => Math.Abs(expected - actual) < 1e-7);
    }

    [Fact]
    public void TheEntriesOfAnOperatorAreThoseOfItsProducts()
    {
        int[] shape = [2, 5, 6];
        FlatOperator<double> Blur(EdgeRule edges) =>
            ConvolutionOperator<double>.Create(shape, new ConvolutionKernel([1, 2, 0, -4, 8, 16], [2, 3], edges));
        var along = new DenseAxisOperator<double>(shape, [2, 2, 6], axis: 1, [1, 2, 3, 4, 5, 0, -1, 0, 7, 9]);
        var sum = new SumOperator<double>(Blur(EdgeRule.Periodic).Transposed(), Blur(EdgeRule.Reflect), shape);
        FlatOperator<double>[] maps = [.. Enum.GetValues<EdgeRule>().Select(Blur), new ChainOperator<double>(sum, along)];

        Assert.All(maps, map =>
        {
            (SparseMatrix read, SparseMatrix probed) = (new EntryReader(1e4, Team.Solo).Read(map), EntryReader.Probe(map, Team.Solo));
            Assert.Equal(probed.ColumnIndices, read.ColumnIndices);
            Assert.Equal(probed.Values, read.Values);
            Assert.Null(new EntryReader(read.EntryCount - 1, Team.Solo).Read(map));
        });
    }

    // A slope u belongs to a point p of a set if ⟨u, p⟩ is the set's support at u, and likewise for a norm.
    [Fact]
    public void UnevenStepsGiveAPointAndItsSlope()
    {
        double[] y = Noisy(new double[40], 2);
        double[] penalties = [.. y.Select((_, i) => Math.Pow(10, (i % 5) - 2))];
        (double[] Point, double[] Slope, double Product) Step(IUnevenProx prox)
        {
            (double[] point, double[] slope) = (new double[y.Length], new double[y.Length]);
            prox.Step(y, penalties, weight: 3, point, slope);
            Assert.All(y.Index(), each => Assert.Equal(each.Item, point[each.Index] + (slope[each.Index] / penalties[each.Index]), 1e-11));
            return (point, slope, TensorPrimitives.Dot<double>(point, slope));
        }

        (double[] p, double[] u, double product) = Step(new UnevenThreshold(2, isSigned: false));
        Assert.Equal((2, 0), (Math.Round(p.Sum(), 10), p.Min()));
        Assert.Equal(2 * u.Max(), product, 1e-10);

        (p, u, product) = Step(new UnevenThreshold(2, isSigned: true));
        Assert.Equal(2, p.Sum(Math.Abs), 1e-10);
        Assert.Equal(2 * u.Max(Math.Abs), product, 1e-10);

        (p, u, product) = Step(new UnevenMaxNorm(y.Length));
        Assert.Equal(3, u.Sum(Math.Abs), 1e-10);
        Assert.Equal(3 * p.Max(Math.Abs), product, 1e-10);
    }

    [Fact]
    public void APictureIsNeitherWrittenOutNorFactored()
    {
        Solver<double> solver = Problem.Over(256, 256).F(SquaredL2.Around(Picture(256))).G(Gradient2D >> L21).Interpret();
        Assert.DoesNotContain("factored", solver.Explain(), StringComparison.Ordinal);
        Assert.False(solver.Setup.Certificates.TryBeThorough());
        Assert.IsNotType<MatrixRows>(solver.Setup.Certificates.Audit.Problem.K);
    }
}
