using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Small inputs that once ran to the iteration limit.</summary>
public class NoAnswerTests
{
    private static readonly double[] NearAMillion = [1000000, 1000001, 1000000, 1000003];

    [Fact]
    public void AWideBoxIsNoPlaceToStart() =>
        Solves(
            Problem.Over(2).F(Linear(Numbers(-3, -2)) + Box(0, 1e6)).G(Rows([1, 1], [1, 3]) >> Box(-Infinity, Numbers(4, 6))).Interpret(),
            -12);

    [Fact]
    public void ASignalWithAnOffsetIsDenoised() =>
        Solves(Problem.Over(4).F(0.8 * L1.Around(NearAMillion)).G(Gradient1D >> L1).Interpret(), 3.2);

    [Fact]
    public void SoIsOneWhoseDataIsATerm() =>
        Solves(Problem.Over(4).G(Identity >> SquaredL2.Around(NearAMillion)).G(Gradient1D >> L1).Interpret(), 7.0 / 3);

    [Fact]
    public void AMedianLineIsFittedToYears() =>
        Solves(Problem.Over(2).G(Rows([2020, 1], [2021, 1], [2022, 1]) >> L1.Around(Numbers(1, 3, 4))).Interpret(), 0.5);

    [Fact]
    public void FeaturesWithAMeanAreFittedAsCentredOnesAre() => Assert.All(Enumerable.Range(0, 32), seed =>
    {
        var random = new Random(seed);
        double[][] centred =
            [.. Enumerable.Range(0, 30).Select(_ => Numbers(random.NextDouble(), random.NextDouble(), random.NextDouble(), 1))];
        double[][] shifted = [.. centred.Select(row => Numbers(row[0] + 100, row[1] + 100, row[2] + 100, 1))];
        double[] targets = [.. centred.Select(row => row[0] - (2 * row[1]) + random.NextDouble())];
        Solver<double> Fit(double[][] rows) =>
            Problem.Over(4).G(Rows(rows) >> (seed % 2 == 0 ? L1 : SquaredL2).Around(targets)).Interpret();
        Solves(Fit(shifted), Fit(centred).Solve(new SolveOptions { Tolerance = 1e-10 }).Objective);
    });

    [Fact]
    public void BoxesThatAnOffsetMakesLookCloseAreInfeasible() =>
        Assert.Equal(
            SolveStatus.Infeasible, Problem.Over(2).F(Box(1000, 1001)).G(Rows([-1, 1]) >> Box(2, Infinity)).Interpret().Solve().Status);

    // Its smaller eigenvector is the probe that estimates of norms start from. The optimum solves Ax = b.
    [Fact]
    public void ANormIsNotUnderestimatedFromAnEigenvector()
    {
        var map = new Symmetric(2.5673888942043828, 0.8234499637097128, 1.432611105795617);
        double optimum =
            0.5 * (map.Last + (2 * map.Beside) + (2 * map.First) + map.Beside) / ((map.First * map.Last) - (map.Beside * map.Beside));
        Problem problem = Problem.Over(2).F(0.5 * L1).G(MatrixFree(map) >> L1.Around(Numbers(1, -2)));
        Solves(problem.Interpret(), optimum);
        Solves(problem.By(Method.Pdhg()).Interpret(), optimum);
        Assert.Equal(3, MatrixFree(map).Norm(2), 1e-9);
    }

    private sealed record Symmetric(double First, double Beside, double Last) : IMatrixFreeOperator
    {
        private readonly nint[] lengths = [2];

        public ReadOnlySpan<nint> InputLengths => lengths;

        public ReadOnlySpan<nint> OutputLengths => lengths;

        public void Apply(ReadOnlySpan<double> x, Span<double> y)
        {
            y[0] = (First * x[0]) + (Beside * x[1]);
            y[1] = (Beside * x[0]) + (Last * x[1]);
        }

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x) => Apply(y, x);
    }
}
