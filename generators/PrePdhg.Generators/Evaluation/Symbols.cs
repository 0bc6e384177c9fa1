using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Evaluation;

/// <summary>Compares and dispatches by name, since a library's members have one symbol in its source and another in its metadata.</summary>
internal static class Symbols
{
    public static string KeyOf(ISymbol symbol) => symbol switch
    {
        IFieldSymbol { AssociatedSymbol: IPropertySymbol property } => KeyOf(property),
        { ContainingType.IsAnonymousType: true } => symbol.Name,
        _ => symbol.OriginalDefinition.GetDocumentationCommentId() ?? symbol.Name,
    };

    public static bool IsOverridable(ISymbol member) => !member.IsSealed && (member.IsVirtual || member.IsAbstract || member.IsOverride);

    /// <summary>Whether anything but a constructor or an initialiser can assign a field or an automatic property.</summary>
    public static bool IsMutable(ISymbol member) => member switch
    {
        IFieldSymbol { AssociatedSymbol: IPropertySymbol } => true,
        IFieldSymbol field => !field.IsReadOnly,
        IPropertySymbol property => property.SetMethod is { IsInitOnly: false },
        _ => false,
    };

    /// <summary>The types in a namespace or a type, at any depth.</summary>
    public static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol scope) =>
        scope.GetMembers().OfType<INamespaceOrTypeSymbol>().SelectMany(TypesIn).Concat(scope is INamedTypeSymbol type ? [type] : []);

    /// <summary>The type and those that it derives from.</summary>
    public static IEnumerable<INamedTypeSymbol> Lineage(INamedTypeSymbol? type) => type is null ? [] : [type, .. Lineage(type.BaseType)];

    /// <summary>Whether an instance of exactly that type is a <paramref name="wanted"/>, if that is known.</summary>
    public static bool? IsInstance(INamedTypeSymbol actual, ITypeSymbol wanted)
    {
        if (wanted is not INamedTypeSymbol { TypeKind: not TypeKind.Error }) return null;

        INamedTypeSymbol[] namesakes = Namesakes(Lineage(actual).Concat(actual.AllInterfaces), wanted);
        if (namesakes.Length == 0) return false;

        // Other type arguments may still fit by variance.
        return namesakes.Any(type => HaveOneName(type, wanted)) ? true : null;
    }

    /// <summary>The method that a call of <paramref name="slot"/> runs for exactly that type; none if that is in doubt.</summary>
    /// <param name="slot">A method or an accessor.</param>
    /// <param name="owner">Its type, with the type arguments that are known.</param>
    /// <param name="actual">The type of the receiver.</param>
    public static IMethodSymbol? Dispatch(IMethodSymbol slot, ITypeSymbol owner, INamedTypeSymbol actual)
    {
        IMethodSymbol? method = owner.TypeKind == TypeKind.Interface ? Implementation(slot, owner, actual) : slot;
        if (method is null || !IsOverridable(method) || method.ContainingType.TypeKind == TypeKind.Interface) return method;

        string root = KeyOf(RootOf(method));
        IEnumerable<IMethodSymbol> candidates = Lineage(actual).SelectMany(type => type.GetMembers(method.Name)).OfType<IMethodSymbol>();
        return candidates.FirstOrDefault(candidate => KeyOf(RootOf(candidate)) == root);
    }

    private static IMethodSymbol? Implementation(IMethodSymbol slot, ITypeSymbol owner, INamedTypeSymbol actual)
    {
        INamedTypeSymbol[] namesakes = Namesakes(actual.AllInterfaces, owner);
        INamedTypeSymbol? contract = namesakes.Length == 1 ? namesakes[0] : namesakes.FirstOrDefault(type => HaveOneName(type, owner));
        ISymbol? member = contract?.GetMembers(slot.Name).FirstOrDefault(each => KeyOf(each) == KeyOf(slot));
        return member is null ? null : actual.FindImplementationForInterfaceMember(member) as IMethodSymbol;
    }

    private static IMethodSymbol RootOf(IMethodSymbol method) =>
        method.OriginalDefinition.OverriddenMethod is { } overridden ? RootOf(overridden) : method;

    private static INamedTypeSymbol[] Namesakes(IEnumerable<INamedTypeSymbol> types, ITypeSymbol wanted) =>
        [.. types.Where(type => type.Name == wanted.Name && KeyOf(type) == KeyOf(wanted))];

    private static bool HaveOneName(ITypeSymbol left, ITypeSymbol right) =>
        left.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat) == right.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);
}
