using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Tests.Blocks;

/// <summary>A block cannot leave out a fact and inherit a wrong one.</summary>
public class CompletenessTests
{
    [Fact]
    public void AnAtomWithFormulasButNoFactsDoesNotCompile()
    {
        const string Source = """
            using PrePdhg.Compiler.Ir;
            using PrePdhg.Compiler.Model.Pieces;

            sealed class TwiceAbsolute : SeparableAtom
            {
                public override Expr Value(Expr y) => 2 * Expr.Abs(y);
                public override Expr Prox(Expr y, Expr step) => y - Expr.Clamp(y, -2 * step, 2 * step);
                protected override Expr InverseDerivative(Expr u, Expr weight) => 0;
            }
            """;
        string[] paths = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator);
        IEnumerable<MetadataReference> references = paths
            .Where(path => Path.GetFileName(path) is "PrePdhg.Dsl.dll" or "System.Runtime.dll" or "System.Private.CoreLib.dll")
            .Select(path => MetadataReference.CreateFromFile(path));
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary);
        var compilation = CSharpCompilation.Create("PrePdhg.Tests", [CSharpSyntaxTree.ParseText(Source)], references, options);

        Diagnostic[] errors = [.. compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)];
        Assert.All(errors, error => Assert.Equal("CS0534", error.Id));
        foreach (string fact in new[] { "Slopes", "Domain", "Smoothness", "Traits", "SecondDerivative" })
        {
            Assert.Contains(errors, error => error.ToString().Contains($"Atom.{fact}", StringComparison.Ordinal));
        }
    }

    // What may be left alone either follows from stated facts, or is no mathematics, or declines a use and so claims nothing.
    [Theory]
    [InlineData(typeof(Atom), "ConjugateProx WithoutHiddenData")]
    [InlineData(typeof(SeparableAtom), "Tilted")]
    [InlineData(typeof(WholeFunction<>), "ConicParts CreateExpansion CreateUnevenProx Rate Validate get_System")]
    [InlineData(typeof(FunctionBlock), "AbsorbsWeights AsTerm Notation RequireAxes get_TakesComplex")]
    [InlineData(typeof(WholeFunctionBlock), "get_Uses")]
    [InlineData(typeof(OperatorBlock), "")]
    [InlineData(typeof(WholeOperatorBlock), "get_Expands")]
    public void TheBasesHaveNoOtherDefaults(Type type, string allowed)
    {
        const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        IEnumerable<string> defaults = type.GetMethods(Own)
            .Where(method => method is { IsVirtual: true, IsAbstract: false, IsFinal: false } && method.GetBaseDefinition() == method)
            .Select(method => method.Name);
        Assert.Equal(allowed, string.Join(' ', defaults.Order(StringComparer.Ordinal)));
    }
}
