using PrePdhg.Cli.Running;
using PrePdhg.Cli.Tests.Commands;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Published;

/// <summary>
/// The experiments of Liu, Xu and Yin, held to the counts of an independent implementation and to optima from max-flow and CVX.
/// </summary>
public sealed class PublishedTests : CommandTests
{
    private const double TvL1Optimum = 22452183.0 / 255, CutOptimum = -80352.55457425462, TransportOptimum = 0.6717834232, CtOptimum = 1586.9849925376466;
    private const string TvL1 = "denoise data/man-noisy.png", Cut = "segment data/flowers.png", Ct = "ct data/ct-sinogram.npy --size 256";
    private const string Transport = "emd data/cat-rho0.npy data/cat-rho1.npy --spacing 0.01568627450980392";

    [PublishedDataFact]
    public void TvL1ByIPrePdhg() =>
        AssertCount(542, 542, Solve(Line($"{TvL1} --method iprepdhg --tau 0.01 --sweeps 1 --tol 1e-6 --optimum {TvL1Optimum}")).Iterations);

    [PublishedDataFact]
    public void CutByIPrePdhg() =>
        AssertCount(301, 310, Solve(Line($"{Cut} --method iprepdhg --tau 10 --sweeps 2 --tol 1e-8 --optimum {CutOptimum}")).Iterations);

    [PublishedDataFact]
    public void TransportByIPrePdhg()
    {
        foreach ((int iterations, double error, double infeasibility) in new[] { (1000, 1.2e-1, 1.1e-1), (10_000, 1.7e-3, 1.8e-3) })
        {
            Outcome outcome =
                Run(Line($"{Transport} --method iprepdhg --tau 3e-6 --sweeps 2 --tol 0 --max-iterations {iterations} --json"));
            Assert.Equal(iterations, outcome.Iterations);
            Assert.Equal(error, Math.Abs((outcome.Objective / TransportOptimum) - 1), 0.1 * error);
            Assert.Equal(infeasibility, outcome.Number("infeasibility"), 0.1 * infeasibility);
        }
    }

    [PublishedDataFact]
    public void CtByIPrePdhg() =>
        AssertCount(587, 587, Solve(Line($"{Ct} --method iprepdhg --tau 0.01 --sweeps 2 --tol 1e-4 --optimum {CtOptimum}")).Iterations);

    [PublishedDataFact]
    public void CtWithADiagonalMetricOnTheProjector()
    {
        double[] sinogram = ArrayReader.Read(Expand("data/ct-sinogram.npy")).Values;
        SparseMatrix projector = Projectors.FanBeam(256, [.. Enumerable.Range(0, 36).Select(view => 10.0 * view)], 362);
        Solution<double> solution = Declarations.DiagonalCtSolver(projector, Tensors.Wrap(sinogram, sinogram.Length))
            .Solve(new SolveOptions { Tolerance = 1e-4, Optimum = CtOptimum, MaxIterations = 1000 });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        AssertCount(858, 858, solution.Iterations);
    }

    [PublishedDataFact]
    public void TvL1NeedsNoTuning() => AssertCertified(TvL1, 1e-6, TvL1Optimum, 1000);

    [PublishedDataFact]
    public void CutNeedsNoTuning()
    {
        AssertCertified($"{Cut} -o ~/mask.png", 1e-8, CutOptimum, 300);
        Assert.Equal(341_105, Get("mask.png").Values.Sum(), 0.001 * 341_105);
    }

    [PublishedDataFact]
    public void TransportNeedsNoTuning() => AssertCertified(Transport, 1e-3, TransportOptimum, 400);

    [PublishedDataFact]
    public void CtNeedsNoTuning() =>
        Assert.InRange(Solve(Line($"{Ct} --tol 1e-4 --optimum {CtOptimum} --max-iterations 1500")).Iterations, 1, 750);

    protected override string Expand(string word) => word.StartsWith("data/", StringComparison.Ordinal)
        ? Path.Join(PublishedDataFactAttribute.Folder, word[5..])
        : base.Expand(word);

    private static string Line(FormattableString line) => FormattableString.Invariant(line);

    // The order of the colours changes a count by up to 3%.
    private static void AssertCount(int least, int most, int iterations) => Assert.InRange(iterations, 0.97 * least, 1.03 * most);

    private void AssertCertified(string line, double tolerance, double optimum, int most)
    {
        Outcome outcome = Solve(Line($"{line} --tol {tolerance}"));
        Assert.Equal("certified_gap", outcome.Text("rule"));
        Assert.Equal(optimum, outcome.Objective, tolerance * Math.Abs(optimum));
        Assert.True(outcome.Number("bound") <= optimum);
        Assert.InRange(outcome.Iterations, 1, most);
    }
}
