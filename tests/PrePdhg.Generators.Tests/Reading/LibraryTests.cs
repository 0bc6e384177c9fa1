using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Emit;

namespace PrePdhg.Generators.Tests;

/// <summary>Blocks from other assemblies.</summary>
public sealed class LibraryTests
{
    private const string Priors = """
        #pragma warning disable CS1591
        public static class Priors
        {
            public static Term Tv(double weight) => Gradient1D >> (Secret() * 0.25 * weight) * Huber(3);
            public static Term Shifted(int reach) => Stencil((0, 1), (reach, -1)) >> L1;
            public static ConvexFunction Hidden => Pointwise<Inner>();
            public static double Unrelated() => 1234;
            private static double Secret() => 5678;

            private struct Inner : IPointwiseFunction
            {
                static T IPointwiseFunction.Value<T>(T y, T p) => 0;
                static T IPointwiseFunction.Prox<T>(T y, T step, T p) => y;
            }
        }
        """;

    private static readonly Lazy<Readings> All =
        new(() => new(FunctionalTests.Cases, project: Consumer.Strict with { Uses = [Library("Kit", FunctionalTests.Helpers)] }));

    public static TheoryData<string> Names => FunctionalTests.Names;

    [Theory]
    [MemberData(nameof(Names))]
    public void TheGeneratorReadsWhatRunningBuilds(string name) => All.Value.AssertAgreement(name);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ALibraryMayUseAnother(bool isOpenInAnEditor)
    {
        const string Middle =
            "/** A. */ public static class Middle { /** B. */ public static Term Both => Priors.Tv(1) + Priors.Shifted(2); }";
        (MetadataReference, byte[]) first = Library("First", Priors, isOpenInAnEditor);
        Consumer project = Consumer.Strict with { Uses = [first, Library("Second", Middle, isOpenInAnEditor, first)] };

        new Readings(
            new Dictionary<string, string> { ["both"] = "=> Problem.Over(d.Grid).G(Middle.Both);" },
            project: project).AssertAgreement("both");
    }

    [Fact]
    public void ALibraryCarriesNeitherItsNumbersNorCodeThatOnlyComputesData()
    {
        Build build = Consumer.Strict.Generate(Priors);
        string carried = Assert.Single(build.Result.GeneratedSources).SourceText.ToString();

        Assert.Contains("Gradient1D", carried, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"1234|5678|0\.25|\(3\)", carried);
        Build edited = build.Edit(0, text =>
            text.Replace("0.25", "0.5", StringComparison.Ordinal).Replace("(3)", "(4)", StringComparison.Ordinal));
        Assert.Same(build.Result.GeneratedSources[0].SourceText, edited.Result.GeneratedSources[0].SourceText);
    }

    [Theory]
    [InlineData("G(Priors.Shifted(n))", "PDHG004", "n")]
    [InlineData("F(Priors.Hidden)", "PDHG009", "Priors.Hidden")]
    public void AnErrorInALibraryIsReportedInTheProject(string clause, string id, string place)
    {
        Consumer project = Consumer.Strict with { Uses = [Library("First", Priors)] };
        string source = $"partial class C {{ [GenerateSolver] static Problem Make(int n) => Problem.Over(9).{clause}; }}";
        Diagnostic error = Assert.Single(project.Generate(source).Diagnostics);

        Assert.Equal(
            (id, place),
            (error.Id, (Consumer.Usings + source).Substring(error.Location.SourceSpan.Start, error.Location.SourceSpan.Length)));
        Assert.StartsWith("In 'C.Make'", error.GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    // A build sees a reference assembly, and an editor sees the compilation.
    private static (MetadataReference, byte[]) Library(
        string name, string source, bool isOpenInAnEditor = false, params (MetadataReference, byte[])[] uses)
    {
        Build build = (Consumer.Strict with { Name = name, Uses = uses }).Generate(source);
        using var surface = new MemoryStream();
        Assert.True(build.Output.Emit(surface, options: new EmitOptions(metadataOnly: true, includePrivateMembers: false)).Success);
        return (isOpenInAnEditor ? build.Output.ToMetadataReference() : MetadataReference.CreateFromImage(surface.ToArray()), build.Emit());
    }
}
