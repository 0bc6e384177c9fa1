using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Tests;

/// <summary>How much code a reader gets, and the advice that comes with it.</summary>
public sealed class SizeTests
{
    [Fact]
    public void TheReadmeProblemIsShortEnoughToRead()
    {
        Assert.InRange(Samples.ImagingBuild.Lines("Imaging.DenoiseSolver.g"), 1, 600);
        Assert.InRange(Samples.ImagingBuild.Lines("Imaging.DenoiseSolver."), 1, 3700);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(7)]
    public void AWideStencilIsRolledAndStillAgreesWithTheInterpreter(int width)
    {
        Build build = Consumer.Strict.Generate(Samples.Swept(width));
        Assert.InRange(build.Lines(""), 1, 10_000);

        var declared = new Declared(build.Load(), "Wide");
        foreach (nint[] shape in (nint[][])[[3, 4], [23, 141]])
        {
            var random = new Random(width);
            double[] entries = [.. Enumerable.Range(0, (int)(shape[0] * shape[1])).Select(_ => 1000 * random.NextDouble())];
            object[] arguments = [System.Numerics.Tensors.Tensor.Create(entries, shape), Method.Auto];
            Same.Iterates(declared.Call<Solver<double>>("FitSolver", arguments), declared.Call<Problem>("Fit", arguments));
        }
    }

    [Fact]
    public void VeryLongCodeComesWithAdvice()
    {
        Build build = Consumer.Strict.Generate(Samples.Swept(7, "method"));
        Diagnostic advice = Assert.Single(build.Diagnostics);
        Assert.Equal("PDHG011", advice.Id);
        Assert.Equal(4, build.Result.GeneratedSources.Length);
    }

    [Theory]
    [InlineData(false, DiagnosticSeverity.Info)]
    [InlineData(true, DiagnosticSeverity.Warning)]
    public void AdviceFailsNoBuildThatTreatsWarningsAsErrors(bool isExempt, DiagnosticSeverity severity)
    {
        var options = Consumer.Strict.Options
            .WithOptimizationLevel(OptimizationLevel.Debug)
            .WithGeneralDiagnosticOption(ReportDiagnostic.Error)
            .WithSpecificDiagnosticOptions(isExempt
                ? [new("PDHG010", ReportDiagnostic.Default)]
                : Array.Empty<KeyValuePair<string, ReportDiagnostic>>());
        Diagnostic advice = Assert.Single((Consumer.Strict with { Options = options }).Generate(Samples.Rof("Pdhg()")).Diagnostics);
        Assert.Equal(("PDHG010", severity), (advice.Id, advice.Severity));
    }
}
