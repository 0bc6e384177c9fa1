using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Skipping;
using PrePdhg.Generators.Libraries;

namespace PrePdhg.Generators.Evaluation;

/// <summary>
/// The code of the project, and that which its libraries carry. A body is bound once however often it is read, so that its locals
/// stay the same symbols.
/// </summary>
internal sealed class Sources(Compilation project)
{
    private readonly Dictionary<SyntaxTree, SemanticModel> models = [];
    private readonly Dictionary<SyntaxNode, IOperation?> operations = [];
    private readonly Dictionary<IOperation, Effects> effects = [];
    private readonly List<Compilation> compilations = [project];

    public Compilation Project => project;

    /// <summary>The files of the project and of the libraries that were entered.</summary>
    public IEnumerable<SyntaxTree> Trees => compilations.SelectMany(compilation => compilation.SyntaxTrees);

    public static SyntaxNode? SyntaxOf(ISymbol symbol) => symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();

    public bool IsInProject(SyntaxNode syntax) => project.ContainsSyntaxTree(syntax.SyntaxTree);

    /// <summary>
    /// The symbol whose source can be bound; none if there is no such source. A referenced project shows its source in an IDE but
    /// not in a build, so it too is read from what it carries.
    /// </summary>
    public TSymbol? DefinitionOf<TSymbol>(TSymbol symbol)
        where TSymbol : class, ISymbol
    {
        ISymbol original = ((symbol as IMethodSymbol)?.ReducedFrom ?? (ISymbol)symbol).OriginalDefinition;
        bool isBound = compilations.Exists(known => SymbolEqualityComparer.Default.Equals(known.Assembly, original.ContainingAssembly));
        ISymbol? found = isBound ? original : Import(original);
        return ((found as IMethodSymbol)?.PartialImplementationPart ?? found) as TSymbol;
    }

    /// <summary>The body of a method or accessor, or the initial value of a field or property.</summary>
    public IOperation? BodyOf(ISymbol definition)
    {
        SyntaxNode? body = SyntaxOf(definition) switch
        {
            _ when definition.IsExtern => null,
            BaseMethodDeclarationSyntax method => (SyntaxNode?)method.Body ?? method.ExpressionBody,
            LocalFunctionStatementSyntax function => (SyntaxNode?)function.Body ?? function.ExpressionBody,
            AccessorDeclarationSyntax accessor => (SyntaxNode?)accessor.Body ?? accessor.ExpressionBody,
            ArrowExpressionClauseSyntax getter => getter,
            PropertyDeclarationSyntax property when definition is IPropertySymbol => property.Initializer,
            VariableDeclaratorSyntax field => field.Initializer,
            _ => null,
        };
        IOperation? operation = body is null ? null : OperationOf(body);
        return operation is ISymbolInitializerOperation initializer ? initializer.Value : operation;
    }

    public IOperation? OperationOf(SyntaxNode syntax) => operations.TryGetValue(syntax, out IOperation? known)
        ? known
        : operations[syntax] = ModelOf(syntax.SyntaxTree).GetOperation(syntax);

    public Effects EffectsOf(IOperation code) =>
        effects.TryGetValue(code, out Effects? known) ? known : effects[code] = new Effects(this, code).Read();

    /// <summary>The type as the project sees it; none if it cannot.</summary>
    public ITypeSymbol? InProject(ITypeSymbol type)
    {
        if (type is not INamedTypeSymbol { TypeKind: not TypeKind.Error } named) return type;

        ITypeSymbol?[] arguments = [.. named.TypeArguments.Select(InProject)];
        INamedTypeSymbol? open = named.ContainingType is { } outer
            ? InProject(outer)?.GetTypeMembers(named.Name, named.Arity).FirstOrDefault()
            : OutermostInProject(named.OriginalDefinition);
        if (open is null || Array.Exists(arguments, argument => argument is null)) return null;
        return named.Arity == 0 ? open : open.Construct(arguments!);
    }

    public SemanticModel ModelOf(SyntaxTree tree) => models.TryGetValue(tree, out SemanticModel? known)
        ? known
        : models[tree] = compilations.First(compilation => compilation.ContainsSyntaxTree(tree)).GetSemanticModel(tree);

    private INamedTypeSymbol? OutermostInProject(INamedTypeSymbol type)
    {
        if (SymbolEqualityComparer.Default.Equals(type.ContainingAssembly, project.Assembly)) return type;

        string prefix = type.ContainingNamespace.IsGlobalNamespace ? "" : type.ContainingNamespace.ToDisplayString() + ".";
        return project.GetTypesByMetadataName(prefix + type.MetadataName)
            .FirstOrDefault(found => found.ContainingAssembly.Name == type.ContainingAssembly.Name);
    }

    private ISymbol? Import(ISymbol symbol)
    {
        if (symbol.ContainingAssembly is not { } assembly || ImportedLibrary.Of(assembly, project) is not { } library) return null;

        if (!compilations.Contains(library.Compilation)) compilations.Add(library.Compilation);
        return library.Find(symbol);
    }
}
