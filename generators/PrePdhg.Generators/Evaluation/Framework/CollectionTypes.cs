using Microsoft.CodeAnalysis;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Framework;

/// <summary>What is known of the framework's collections from their types and the names of their methods.</summary>
internal static class CollectionTypes
{
    private const string AnyKind = "*";

    private static readonly string[] Readers =
    [
        "AsReadOnly", "BinarySearch", "Clone", "Contains", "ContainsKey", "ContainsValue", "ConvertAll", "CopyTo", "Equals", "Exists",
        "Find", "FindAll", "FindIndex", "FindLast", "ForEach", "GetEnumerator", "GetHashCode", "GetLength", "GetRange", "GetValue",
        "IndexOf", "LastIndexOf", "Slice", "ToArray", "ToImmutable", "ToString", "TrueForAll", "TryGetValue",
    ];

    private static readonly string[] ArrayWriters =
        ["Clear", "ConstrainedCopy", "Copy", "CopyTo", "Fill", "Replace", "Resize", "Reverse", "Shuffle", "Sort", "TryCopyTo"];

    public static bool IsInFramework(ISymbol? symbol)
    {
        INamespaceSymbol? space = symbol?.ContainingNamespace;
        while (space is { ContainingNamespace.IsGlobalNamespace: false }) space = space.ContainingNamespace;
        return space?.Name == "System";
    }

    /// <summary>What a collection expression of this type makes; none for a type that is not followed.</summary>
    public static ListKind? KindOf(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol { Rank: 1 } => ListKind.Fixed,
        _ when !IsInFramework(type) => null,
        { Name: "Array" or "Span" or "ReadOnlySpan" } => ListKind.Fixed,
        { Name: "List" or "IList" or "ICollection" } or { Name: "Builder", ContainingType.Name: "ImmutableArray" or "ImmutableList" } =>
            ListKind.Growable,
        { Name: "Dictionary" or "IDictionary" } => ListKind.Dictionary,
        { Name: "ImmutableArray" or "ImmutableList" or "IEnumerable" or "IReadOnlyCollection" or "IReadOnlyList" } => ListKind.Immutable,
        _ => null,
    };

    /// <summary>A name that all collections share which could be the same one as a collection of this type.</summary>
    public static string ItemKindOf(ITypeSymbol? collection) => ItemOf(collection) switch
    {
        null or ITypeParameterSymbol or { SpecialType: SpecialType.System_Object } => AnyKind,
        var item when DslTypes.Is(item, "Variable") => "LinearOperator",
        var item when item.IsValueType || DslTypes.IsBlock(item) => item.Name,
        _ => "object",
    };

    public static bool MayAlias(string kind, string otherKind) => kind == otherKind || kind == AnyKind || otherKind == AnyKind;

    public static bool ChangesReceiver(IMethodSymbol method) =>
        KindOf(method.ContainingType) is not (null or ListKind.Immutable) && !Readers.Contains(method.Name);

    /// <summary>Whether a method whose source is not read may change a collection that it gets as this type.</summary>
    /// <param name="method">The method.</param>
    /// <param name="parameter">The type of its parameter.</param>
    /// <param name="isUnknown">Whether any code at all may run in its place.</param>
    public static bool MayChange(IMethodSymbol method, ITypeSymbol parameter, bool isUnknown) => KindOf(parameter) switch
    {
        null or ListKind.Immutable => false,
        _ when parameter.Name == "ReadOnlySpan" || DslTypes.IsOurs(method) => false,
        ListKind.Fixed when IsInFramework(method) && method.MethodKind != MethodKind.DelegateInvoke => ArrayWriters.Contains(method.Name),
        ListKind.Fixed => isUnknown,
        _ => true,
    };

    private static ITypeSymbol? ItemOf(ITypeSymbol? collection) => collection switch
    {
        IArrayTypeSymbol array => array.ElementType,
        INamedTypeSymbol { TypeArguments: [.., var last] } => last,
        INamedTypeSymbol { Name: "Builder" } => ItemOf(collection.ContainingType),
        INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct } when !IsInFramework(collection) => collection,
        _ => null,
    };
}
