using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Framework;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Skipping;

/// <summary>Searches the source for what may change a readonly member.</summary>
internal static class MemberUses
{
    public static bool IsAssignedByConstructor(ISymbol member) => (
        from constructor in member.ContainingType.Constructors
        from reference in constructor.DeclaringSyntaxReferences
        from assignment in (reference.GetSyntax() as ConstructorDeclarationSyntax)?.DescendantNodes().OfType<AssignmentExpressionSyntax>()
            ?? []
        from name in assignment.Left.DescendantTokens()
        select name.ValueText).Contains(member.Name);

    /// <summary>Whether no code changes the collection that a member holds, or takes it as a type that would allow that.</summary>
    public static bool IsOnlyRead(ISymbol member, Sources sources) => (
        from tree in sources.Trees.ToArray()
        from name in tree.GetRoot().DescendantNodes().OfType<IdentifierNameSyntax>()
        where name.Identifier.ValueText == member.Name
        let expression = name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : (SyntaxNode)name
        let use = sources.OperationOf(expression) as IMemberReferenceOperation
        where use is not null && Symbols.KeyOf(use.Member) == Symbols.KeyOf(member)
        select use).All(Reads);

    private static bool Reads(IOperation use) => IsReadOnly(use.Type) || use.Parent switch
    {
        IForEachLoopOperation or ISpreadOperation => true,
        IConversionOperation conversion => Reads(conversion),
        IInvocationOperation call => !CollectionTypes.ChangesReceiver(call.TargetMethod),
        IPropertyReferenceOperation or IImplicitIndexerReferenceOperation =>
            (use.Parent.Parent as IAssignmentOperation)?.Target != use.Parent,
        _ => false,
    };

    private static bool IsReadOnly(ITypeSymbol? type) =>
        CollectionTypes.KindOf(type) == ListKind.Immutable || type?.Name == "IReadOnlyDictionary";
}
