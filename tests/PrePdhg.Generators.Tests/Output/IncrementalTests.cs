using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Tests;

public sealed class IncrementalTests
{
    private const string Helper = "static class Kit { public static ConvexFunction Norm => L1; public static int Other() => 1; }";

    private static readonly Lazy<Build> First = new(() => Consumer.Strict.Generate(Samples.Rof("Pdhg(0.5)", g: "Kit.Norm"), Helper));

    [Theory]
    [InlineData(1, "Other() => 1", "Other() => 12")]
    [InlineData(1, "static class Kit", "\n\nclass Added { }\nstatic class Kit")]
    [InlineData(0, "static partial class", "// Two more\n// lines.\nstatic partial class")]
    [InlineData(0, ".G(", "\n    .G( /* the term */ ")]
    [InlineData(0, "[GenerateSolver]", "static int Added() => 3;\n[GenerateSolver]")]
    [InlineData(0, "Pdhg(0.5)", "Pdhg(0.25)")]
    public void AnUnrelatedEditRegeneratesNothing(int file, string before, string after)
    {
        Build next = Edited(file, before, after);
        Assert.Equal([IncrementalStepRunReason.Cached], Reasons(next));
        Assert.Same(First.Value.Result.GeneratedSources[0].SourceText, next.Result.GeneratedSources[0].SourceText);
    }

    [Theory]
    [InlineData(1, "Norm => L1", "Norm => SquaredL2")]
    [InlineData(0, "Gradient1D", "Laplacian1D")]
    [InlineData(0, "Pdhg(0.5)", "DiagonalPdhg")]
    [InlineData(0, "lambda", "weight")]
    public void ARelatedEditRegenerates(int file, string before, string after)
    {
        Build next = Edited(file, before, after);
        Assert.Equal([IncrementalStepRunReason.Modified], Reasons(next));
        Assert.NotEqual(First.Value.File("Signal.RofSolver"), next.File("Signal.RofSolver"));
    }

    [Theory]
    [InlineData("2 * L1", "3.5 * L1")]
    [InlineData("Huber(0.1)", "Huber(0.25)")]
    [InlineData("Box(0, 1)", "Box(-1, 255)")]
    [InlineData("(0.5 * lambda) * L1", "(0.75 * lambda) * L1")]
    [InlineData("Stencil((0, -1), (1, 1)) >> L1", "Stencil((0, -2), (1, 0.5)) >> L1")]
    public void EditingANumberRegeneratesNothing(string before, string after)
    {
        Build first = Consumer.Strict.Generate(Samples.Rof("Auto", g: before));
        Build next = first.Edit(0, text => text.Replace(before, after, StringComparison.Ordinal));
        Assert.NotEmpty(next.Result.GeneratedSources);
        Assert.Equal([IncrementalStepRunReason.Cached], Reasons(next));
    }

    [Fact]
    public void ADiagnosticMovesWithItsLineWithoutPlanningAgain()
    {
        Build refused = Edited(0, ".G(", ".F("), moved = refused.Edit(0, text => "\n\n" + text);
        static int LineOf(Build build) => Assert.Single(build.Diagnostics).Location.GetLineSpan().StartLinePosition.Line;
        Assert.Equal(LineOf(refused) + 2, LineOf(moved));
        Assert.Equal([IncrementalStepRunReason.Cached], Reasons(moved));
    }

    private static Build Edited(int file, string before, string after) => First.Value.Edit(file, text =>
    {
        Assert.Contains(before, text, StringComparison.Ordinal);
        return text.Replace(before, after, StringComparison.Ordinal);
    });

    private static IEnumerable<IncrementalStepRunReason> Reasons(Build build) =>
        build.Result.TrackedSteps["Solvers"].SelectMany(step => step.Outputs).Select(output => output.Reason);
}
