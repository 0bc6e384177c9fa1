using PrePdhg.Certificates;

namespace PrePdhg.Automatic.Tests;

/// <summary>What a solve that stops early says of itself.</summary>
public class ShortfallTests
{
    private const int Side = 40;

    private static Problem Denoising =>
        Problem.Over(Side, Side).F(SquaredL2.Around(Samples.Noise(Side, Side, seed: 1))).G(Gradient2D >> L21);

    [Fact]
    public void AnOpenGapIsNotCalledCertified()
    {
        Solution<double> solution = Denoising.Interpret().Solve(new SolveOptions { MaxIterations = 2 });

        Assert.Equal((SolveStatus.IterationLimit, StoppingRule.CertifiedGap), (solution.Status, solution.Rule));
        Assert.DoesNotContain("certified", solution.ToString(), StringComparison.Ordinal);
        Assert.Contains("best bound", solution.Warnings[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void ABoundThatTellsNothingIsSaidTo()
    {
        Certifier certifier = NewCertifier();
        certifier.Check(new Bounding(certifier, bound: 0));
        string account = Shortfall.Of(certifier, new Verdict(5000, 0, StoppingRule.CertifiedGap, 1), SolveStatus.IterationLimit);
        Assert.Contains("the best bound, 0, is too far from the objective, 5000, to tell", account, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(double.NegativeInfinity, "no bound was found")]
    [InlineData(4900, "the objective is 100 from the best bound")]
    [InlineData(5000, "its constraints were not checked one by one")]
    public void AnEstimateWithinTheToleranceSaysWhatWasMissing(double bound, string missing)
    {
        Certifier certifier = NewCertifier();
        certifier.Check(new Bounding(certifier, bound));
        var verdict = new Verdict(5000, 0, StoppingRule.Residuals, 3.4e-6) { IsEstimate = true };

        string account = Shortfall.Of(certifier, verdict, SolveStatus.TimeLimit);
        Assert.DoesNotContain("above the tolerance", account, StringComparison.Ordinal);
        Assert.Contains($"3.4E-06, which is within the tolerance of 0.0001: {missing}. Raise", account, StringComparison.Ordinal);
    }

    private static Certifier NewCertifier() =>
        new(new CertificateSetup(Denoising.Interpret().Problem), new SolveOptions { Tolerance = 1e-4 });

    /// <summary>A point that only brings a bound.</summary>
    private sealed class Bounding(Certifier certifier, double bound) : Candidate(certifier)
    {
        public override Estimate Estimate => default;

        public override int Effort => 0;

        protected override Verdict QuickVerdict => new(0, 0, StoppingRule.Residuals, 1);

        protected override Place OwnPlace => new([]);

        public override void FindQuickBounds(Occasion occasion, Action<double> offer) => offer(bound);

        public override Scrutiny ScrutinyFor(Occasion occasion) => Scrutiny.None;

        public override Certificates.Auditing.AuditedPoint Inspect() => throw new InvalidOperationException("It asks for no audit.");

        public override double[] ReadDuals() => null;
    }
}
