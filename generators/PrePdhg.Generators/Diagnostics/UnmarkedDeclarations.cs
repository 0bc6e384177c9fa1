using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using PrePdhg.Generators.Evaluation;
using PrePdhg.Generators.Reading;

namespace PrePdhg.Generators.Diagnostics;

/// <summary>Explains the compiler's error at a call of a solver whose declaration has no attribute.</summary>
internal static class UnmarkedDeclarations
{
    private const string Suffix = "Solver";

    public static void Register(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<Finding?> findings =
            context.SyntaxProvider.CreateSyntaxProvider(static (node, _) => SolverNameOf(node) is not null, Examine);
        context.RegisterSourceOutput(findings, static (target, finding) =>
        {
            if (finding is not null) target.ReportDiagnostic(finding.ToDiagnostic());
        });
    }

    private static SimpleNameSyntax? SolverNameOf(SyntaxNode node)
    {
        ExpressionSyntax? called = (node as InvocationExpressionSyntax)?.Expression;
        SimpleNameSyntax? name = called as SimpleNameSyntax ?? (called as MemberAccessExpressionSyntax)?.Name;
        return name is { Identifier.ValueText: var text } && text.Length > Suffix.Length && text.EndsWith(Suffix, StringComparison.Ordinal)
            ? name
            : null;
    }

    private static Finding? Examine(GeneratorSyntaxContext context, CancellationToken cancellation)
    {
        SemanticModel model = context.SemanticModel;
        SimpleNameSyntax name = SolverNameOf(context.Node)!;
        string called = name.Identifier.ValueText;
        string stem = called.Substring(0, called.Length - Suffix.Length);
        ITypeSymbol? owner = name.Parent is MemberAccessExpressionSyntax access
            ? model.GetTypeInfo(access.Expression, cancellation).Type
            : null;
        if (!model.LookupSymbols(name.SpanStart, owner, called, includeReducedExtensionMethods: true).IsEmpty) return null;

        bool IsUnmarked(IMethodSymbol method) =>
            DslTypes.Is(method.ReturnType, "Problem")
                && SolverNames.SolversOf(method.ContainingType).All(solver => solver.Name != called && solver.Method.Name != stem);

        bool isMeant = model.LookupSymbols(name.SpanStart, owner, stem).OfType<IMethodSymbol>().Any(IsUnmarked);
        return isMeant ? new Finding(Descriptors.Unmarked, Place.Of(name.GetLocation()), new([stem])) : null;
    }
}
