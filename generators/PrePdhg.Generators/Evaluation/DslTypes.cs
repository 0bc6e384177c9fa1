using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Evaluation;

/// <summary>Recognises the library's types, and the types that can carry them.</summary>
/// <param name="reach">What counts as structure besides blocks.</param>
internal sealed class DslTypes(Reach reach)
{
    public const string Library = "PrePdhg.Dsl";

    private static readonly string[] Blocks =
        ["Problem", "ConvexFunction", "LinearOperator", "Variable", "Term", "Metric", "Inner", "Method", "Values"];

    private static readonly string[] FixedLists = ["ReadOnlySpan", "ImmutableArray", "IEnumerable", "IReadOnlyCollection", "IReadOnlyList"];

    private readonly Dictionary<INamedTypeSymbol, bool> holders = new(SymbolEqualityComparer.Default);

    public Reach Reach => reach;

    public static bool Is(ITypeSymbol? type, string name) => IsOurs(type) && type!.Name == name;

    public static bool IsOurs(ISymbol? symbol) => symbol is { ContainingAssembly.Name: Library };

    /// <summary>Whether a value of this type is a node of the tree.</summary>
    public static bool IsBlock(ITypeSymbol? type) => IsOurs(type) && Blocks.Contains(type!.Name);

    public static bool UsesLibrary(IAssemblySymbol? assembly) =>
        assembly is not null && assembly.Modules.Any(module => module.ReferencedAssemblies.Any(used => used.Name == Library));

    /// <summary>Whether a value of this type shapes the code, by itself or inside a tuple or a list that cannot grow.</summary>
    public bool IsStructure(ITypeSymbol? type, Func<ITypeSymbol, ITypeSymbol?> resolve) => type switch
    {
        ITypeParameterSymbol => resolve(type) is { } actual and not ITypeParameterSymbol && IsStructure(actual, resolve),
        IArrayTypeSymbol { Rank: 1 } array => IsStructure(array.ElementType, resolve),
        INamedTypeSymbol { IsTupleType: true } tuple =>
            (reach.Taps && IsTap(tuple)) || tuple.TupleElements.Any(element => IsStructure(element.Type, resolve)),
        INamedTypeSymbol { TypeArguments: [var item] } when type.Name == "Nullable" || FixedLists.Contains(type.Name) =>
            IsStructure(item, resolve),
        _ => IsBlock(type) || (reach.Integers && type?.SpecialType == SpecialType.System_Int32),
    };

    /// <summary>Whether a value of this type is structure, or can hold, make or change some.</summary>
    public bool MayHold(ITypeSymbol? type, Func<ITypeSymbol, ITypeSymbol?> resolve) => MayHold(type, resolve, []);

    private static bool IsTap(INamedTypeSymbol tuple) =>
        tuple.TupleElements[0].Type.SpecialType == SpecialType.System_Int32
        && tuple.TupleElements.Last().Type.SpecialType == SpecialType.System_Double;

    private static IEnumerable<ITypeSymbol> TypesIn(ISymbol member) => member switch
    {
        IFieldSymbol field => [field.Type],
        IPropertySymbol property => [property.Type],
        IMethodSymbol method => method.Parameters.Select(parameter => parameter.Type).Append(method.ReturnType),
        _ => [],
    };

    private bool MayHold(ITypeSymbol? type, Func<ITypeSymbol, ITypeSymbol?> resolve, List<INamedTypeSymbol> open)
    {
        bool Holds(ITypeSymbol? part) => MayHold(part, resolve, open);
        return IsStructure(type, resolve) || type switch
        {
            ITypeParameterSymbol => resolve(type) is { } actual and not ITypeParameterSymbol && Holds(actual),
            IArrayTypeSymbol array => Holds(array.ElementType),
            INamedTypeSymbol { DelegateInvokeMethod.ReturnsVoid: true } => true,
            INamedTypeSymbol { IsAnonymousType: true } => type.GetMembers().OfType<IPropertySymbol>().Any(member => Holds(member.Type)),
            INamedTypeSymbol named => named.TypeArguments.Any(Holds) || HasHoldingMember(named.OriginalDefinition, open),
            _ => false,
        };
    }

    private bool HasHoldingMember(INamedTypeSymbol type, List<INamedTypeSymbol> open)
    {
        if (holders.TryGetValue(type, out bool known)) return known;
        if (open.Contains(type, SymbolEqualityComparer.Default)) return false;
        if (type.TypeKind == TypeKind.Enum || !UsesLibrary(type.ContainingAssembly)) return holders[type] = false;

        open.Add(type);
        IEnumerable<ITypeSymbol?> parts = type.GetMembers().Where(member => !member.IsStatic).SelectMany(TypesIn);
        bool holds = parts.Concat(type.Interfaces).Append(type.BaseType).Any(part => MayHold(part, _ => null, open));

        // A refusal is only final once the types that it waited for have been searched too.
        if (holds || SymbolEqualityComparer.Default.Equals(open[0], type)) holders[type] = holds;
        if (SymbolEqualityComparer.Default.Equals(open[0], type)) open.Clear();
        return holds;
    }
}
