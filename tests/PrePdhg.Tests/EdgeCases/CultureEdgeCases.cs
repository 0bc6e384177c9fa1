using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using PrePdhg.Generators;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Tests.EdgeCases;

/// <summary>A decimal comma and the minus sign U+2212, as in Swedish, change nothing.</summary>
public class CultureEdgeCases
{
    private const string Source = """
        using PrePdhg;
        using static PrePdhg.Functions;
        using static PrePdhg.Operators;

        static partial class Sample
        {
            [GenerateSolver]
            public static Problem Smooth(double[] b) =>
                Problem.Over(4, 5).F(0.25 * L1.Around(b) + Box(-1.5, 1e-7)).G(Stencil((-1, 0, -0.5), (0, -1, 1.5)) >> Huber(0.1));
        }
        """;

    [Fact]
    public void GeneratedCodeIsTheSame()
    {
        string expected = Under(CultureInfo.InvariantCulture, Generate);
        Assert.Contains("SmoothSolver", expected);
        Assert.Equal(expected, Under(Swedish(), Generate));
    }

    [Fact]
    public void PlansAndMessagesAreTheSame()
    {
        static string Describe() => Problem.Over(9).F(0.5 * L1).G(Stencil((-2, -0.5), (1, 1.5)) >> L1).Interpret().Explain()
            + Assert.ThrowsAny<ArgumentException>(() => Problem.Over(2).F(-0.5 * L1).Interpret()).Message;
        Assert.Equal(Under(Swedish(), Describe), Under(CultureInfo.InvariantCulture, Describe));
    }

    // Made by hand, since a machine may have no culture data.
    private static CultureInfo Swedish() =>
        new("") { NumberFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = " ", NegativeSign = "\u2212" } };

    private static string Under(CultureInfo culture, Func<string> work)
    {
        (CultureInfo before, CultureInfo.CurrentCulture) = (CultureInfo.CurrentCulture, culture);
        try
        {
            return work();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static string Generate()
    {
        string runtime = Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location), "System.Runtime.dll");
        string[] paths =
        [
            runtime,
            .. new[] { typeof(object), typeof(Problem), typeof(System.Numerics.Tensors.Tensor) }.Select(type => type.Assembly.Location),
        ];
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release);
        var compilation = CSharpCompilation.Create(
            "Sample", [CSharpSyntaxTree.ParseText(Source)], paths.Select(path => MetadataReference.CreateFromFile(path)), options);
        GeneratorDriverRunResult result = CSharpGeneratorDriver.Create(new SolverGenerator()).RunGenerators(compilation).GetRunResult();
        Assert.Empty(result.Diagnostics);
        return string.Concat(result.GeneratedTrees.Select(tree => tree.ToString()));
    }
}
