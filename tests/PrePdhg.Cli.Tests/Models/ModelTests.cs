using System.Numerics.Tensors;
using PrePdhg.Models;
using static PrePdhg.Cli.Running.Tensors;

namespace PrePdhg.Cli.Tests.Models;

public sealed class ModelTests
{
    [Fact]
    public void MassesMayDifferByRounding()
    {
        Solution<double> solution = Problems.TransportSolver(Wrap([0.1, 0, 0], 1, 3), Wrap([0, 0, 0.1f], 1, 3)).Solve();
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(0.2, solution.Objective, 1e-6);
    }

    [Fact]
    public void UnequalMassesMustBeNormalized()
    {
        (Tensor<double> one, Tensor<double> two) = (Wrap([1, 0, 0], 1, 3), Wrap([0, 0, 2], 1, 3));
        AssertRefused(() => Problems.TransportSolver(one, two), "1 and 2");
        Assert.Equal(2, Problems.TransportSolver(one, two, normalize: true).Solve().Objective, 1e-5);
        Assert.Equal([0, 0, 2], two);
    }

    [Theory]
    [InlineData(0.1, 0)]
    [InlineData(3e-7, 0)]
    [InlineData(0.7, 1e-11)]
    public void MassesThatCancelButForRoundingCanBeMoved(double factor, double moved)
    {
        double[] to = [factor * (1 - moved), factor * (2 + moved), factor * 3, factor * 4];
        Solution<double> solution = Problems.TransportSolver(Wrap([1, 2, 3, 4], 2, 2), Wrap(to, 2, 2), normalize: true).Solve();

        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(moved / 10, solution.Objective, 1e-15);
    }

    [Fact]
    public void EqualMassesAreNoDistanceApart()
    {
        Solution<double> solution = Problems.TransportSolver(Wrap([1, 2, 3, 4], 2, 2), Wrap([1, 2, 3, 4], 2, 2)).Solve();
        Assert.Equal((SolveStatus.Solved, 0), (solution.Status, solution.Objective));
    }

    [Fact]
    public void SizesThatDoNotFitAreBothNamed()
    {
        static Tensor<double> Ones(params int[] lengths) => Wrap([.. Enumerable.Repeat(1.0, lengths.Aggregate((a, b) => a * b))], lengths);
        AssertRefused(() => Problems.TransportSolver(Ones(2, 3), Ones(3, 2)), "2 × 3", "3 × 2");
        AssertRefused(() => Problems.LassoSolver(Ones(7, 3), Ones(5), 1), "7", "5");
        AssertRefused(() => Problems.SegmentSolver(Ones(4, 5), Ones(2, 4, 7)), "[2, 4, 5]", "[2, 4, 7]");
        AssertRefused(() => Problems.TomographySolver(Projectors.FanBeam(4, [0], 7), Ones(5), 4, 1), "7", "5");
        AssertRefused(() => Problems.TomographySolver(Projectors.FanBeam(4, [0], 7), Ones(7), 3, 1), "16", "[3, 3]");
        AssertRefused(() => Problems.DenoiseColorSolver(Ones(4, 5, 6), 1), "3", "4, 5, 6");
        AssertRefused(() => SegmentationCosts.Of(Ones(3, 2, 2), [1], [0]), "[3, 2, 2]", "1 and 1");
        AssertRefused(() => SegmentationCosts.Of(Ones(1, 2, 2), [1], [0], beta: -1), "beta is -1");
    }

    [Fact]
    public void SegmentationCostsFollowTheirFormulas()
    {
        var random = new Random(1);
        Tensor<double> image = Wrap([.. Enumerable.Range(0, 60).Select(_ => random.NextDouble())], 3, 4, 5);
        double[] foreground = [0.9, 0.2, 0.1], background = [0.3, 0.4, 0.8];
        (Tensor<double> unary, Tensor<double> edges) = SegmentationCosts.Of(image, foreground, background, alpha: 0.7, beta: 3);
        static double Sum(Func<int, double> channel) => Enumerable.Range(0, 3).Sum(channel);
        for (int pixel = 0; pixel < 20; pixel++)
        {
            (int i, int j) = Math.DivRem(pixel, 5);
            Assert.Equal(
                0.7 * Sum(c => Math.Pow(image[c, i, j] - foreground[c], 2) - Math.Pow(image[c, i, j] - background[c], 2)),
                unary[i, j],
                1e-14);
            Assert.Equal(Math.Exp(-3 * Sum(c => Math.Abs(image[c, Math.Min(i + 1, 3), j] - image[c, i, j]))), edges[0, i, j], 1e-14);
            Assert.Equal(Math.Exp(-3 * Sum(c => Math.Abs(image[c, i, Math.Min(j + 1, 4)] - image[c, i, j]))), edges[1, i, j], 1e-14);
        }
    }

    [Fact]
    public void ThresholdingGivesTheLeastOfAllCuts()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            double[] unary = [.. Enumerable.Range(0, 12).Select(_ => random.NextDouble() - 0.5)];
            double[] edges = [.. Enumerable.Range(0, 24).Select(_ => Math.Max(0.4 * random.NextDouble() - 0.05, 0))];
            double Cost(int set) => Enumerable.Range(0, 12).Sum(i =>
                (unary[i] * ((set >> i) & 1))
                + (i < 8 ? edges[i] * (((set >> i) ^ (set >> (i + 4))) & 1) : 0)
                + (i % 4 < 3 ? edges[12 + i] * (((set >> i) ^ (set >> (i + 1))) & 1) : 0));

            double least = Enumerable.Range(0, 1 << 12).Min(Cost);
            Solution<double> solution = Problems.SegmentSolver(Wrap(unary, 3, 4), Wrap(edges, 2, 3, 4))
                .Solve(new SolveOptions { Tolerance = 1e-8 });
            Assert.Equal(SolveStatus.Solved, solution.Status);
            Assert.InRange(solution.Bound, least - 1e-6, least + 1e-14);
            Assert.Equal(least, Cost(solution.X.Select((u, i) => u > 0.5 ? 1 << i : 0).Sum()), 1e-12);
        }
    }

    [Fact]
    public void BasisPursuitPrefersTheSharedColumn()
    {
        Solution<double> solution = Problems.BasisPursuitSolver(Wrap([1, 0, 1, 0, 1, 1], 2, 3), Wrap([2, 2], 2)).Solve();
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal([0, 0, 2], solution.X, (expected, actual) => Math.Abs(expected - actual) < 1e-4);
    }

    private static void AssertRefused(Action action, params string[] phrases)
    {
        string message = Assert.ThrowsAny<ArgumentException>(action).Message;
        Assert.True(phrases.All(phrase => message.Contains(phrase, StringComparison.Ordinal)), message);
    }
}
