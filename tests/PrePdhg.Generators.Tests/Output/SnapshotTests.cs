using System.Globalization;

namespace PrePdhg.Generators.Tests;

public sealed class SnapshotTests
{
    [Theory]
    [InlineData("Imaging.DenoiseSolver")]
    [InlineData("Imaging.DenoiseSolver.Edges")]
    [InlineData("Imaging.DenoiseSolver.Routines")]
    [InlineData("Imaging.CutSolver")]
    [InlineData("Imaging.CutSolver.Vector512")]
    [InlineData("Imaging.RegressSolver")]
    [InlineData("Imaging.RegressSolver.Routines")]
    public Task TheReadmeDeclarations(string file) => Snapshot.Of(file, "cs", Samples.ImagingBuild.File(file));

    [Theory]
    [InlineData("Signal.RofSolver", "Single")]
    [InlineData("Signal.RofSolver.Vector512", "Single.Vector512")]
    public Task SinglePrecision(string file, string name) =>
        Snapshot.Of(name, "cs", Consumer.Strict.Generate(Samples.Rof("Pdhg()", "GenerateSolver<float>")).File(file));

    [Fact]
    public Task APointwiseFunction() =>
        Snapshot.Of(
            "Pointwise", "cs", Consumer.Strict.Generate(Samples.Rof("Pdhg()", g: "Pointwise<Ramp>(lambda)")).File("Signal.RofSolver"));

    [Fact]
    public Task TheMultigridMetric()
    {
        const string Source = """
            static partial class Holes
            {
                [GenerateSolver]
                public static Problem Fill(Tensor<double> picture, Tensor<double> known) =>
                    Problem.Over(picture.Lengths).F(known * EqualTo(picture)).G(Gradient2D >> L21).M1(Metric.Multigrid);
            }
            """;
        return Snapshot.Of("Multigrid", "cs", Consumer.Strict.Generate(Source).File("Holes.FillSolver"));
    }

    // Methods differ in their main files; the snapshots above show the rest.
    [Theory]
    [InlineData("Auto", "Auto")]
    [InlineData("Pdhg", "Pdhg()")]
    [InlineData("DiagonalPdhg", "DiagonalPdhg")]
    [InlineData("ChambollePock", "ChambollePock()")]
    [InlineData("IPrePdhg", "IPrePdhg()")]
    [InlineData("ProvenIPrePdhg", "ProvenIPrePdhg")]
    [InlineData("IPreAdmm", "IPreAdmm()")]
    [InlineData("Ipdha1", "Ipdha1()")]
    [InlineData("Rpdha1", "Rpdha1()")]
    [InlineData("Rpdha2", "Rpdha2()")]
    [InlineData("Admm", "Admm()")]
    [InlineData("ThreeSubproblems", "Admm(form: AdmmForm.ThreeSubproblems)")]
    [InlineData("PeacemanRachford", "PeacemanRachford()")]
    [InlineData("Pdfp", "Pdfp()")]
    public Task TheIterationOfEachMethod(string name, string method) =>
        Snapshot.Of("Method." + name, "cs", Consumer.Strict.Generate(Samples.Rof(method)).File("Signal.RofSolver"));

    [Theory]
    [InlineData("F(L1).G(Matrix(a) >> SquaredL2.Around(b))", "coordinate descent")]
    [InlineData("F(SquaredL2.Around(b)).G(Gradient1D >> L1)", "dynamic programming")]
    public void TheHeaderFirstNamesTheAlgorithmThatRuns(string terms, string algorithm)
    {
        string source = $$"""
            static partial class Fits
            {
                [GenerateSolver]
                public static Problem Fit(Tensor<double> a, double[] b) => Problem.Over(b.Length).{{terms}};
            }
            """;
        string[] header = Consumer.Strict.Generate(source).File("Fits.FitSolver").Split('\n');

        Assert.Contains(algorithm, header.First(line => line.StartsWith("// by ", StringComparison.Ordinal)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    [InlineData("tr-TR")]
    public void TheCodeIsTheSameInEveryCulture(string culture)
    {
        const string Source = """
            static partial class Signs
            {
                [GenerateSolver]
                public static Problem Make(double[] b, double shift = -1.5e-7, int count = -2, decimal price = -0.5m) =>
                    Problem.Over(b.Length).F(Box(-0.25, 1e20) + Linear(shift)).G(Stencil((-1, -0.5), (1, 1.5)) >> Huber(0.125).Around(b));
            }
            """;
        static string[] Under(CultureInfo culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            try
            {
                return [.. Consumer.Strict.Generate(Source).Result.GeneratedSources.Select(source => source.SourceText.ToString())];
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }

        var foreign = new CultureInfo(culture);
        Assert.Equal(",", foreign.NumberFormat.NumberDecimalSeparator);
        string[] expected = Under(CultureInfo.InvariantCulture);
        Assert.Equal(4, expected.Length);
        Assert.Equal(expected, Under(foreign));
    }
}
