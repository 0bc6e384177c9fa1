using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Emit;
using PrePdhg.Generators.Evaluation;

namespace PrePdhg.Generators.Reading;

/// <summary>The names of a solver's factory, kernel class and files, none of which clashes with another.</summary>
internal sealed record SolverNames(string Factory, string? Update, string Kernel, string Hint)
{
    public static SolverNames Of(IMethodSymbol method, AttributeData attribute)
    {
        string name = NameOf(method, attribute);
        int ordinal = Ordinal(method, attribute, name);
        string kernel = name + "Kernel" + (ordinal == 1 ? "" : Literals.Of(ordinal));
        while (IsTaken(method.ContainingType, kernel)) kernel += "_";
        // A program may have had a member of this name before the generator wrote one.
        string update = "Update" + name;
        bool isFree = !IsTaken(method.ContainingType, update) && SolversOf(method.ContainingType).All(other => other.Name != update);
        return new(name, isFree ? update : null, kernel, PathOf(method.ContainingType) + Numbered(name, ordinal));
    }

    /// <summary>The solvers that a type's attributes ask for.</summary>
    public static IEnumerable<(IMethodSymbol Method, AttributeData Mark, string Name)> SolversOf(INamedTypeSymbol type) =>
        from method in type.GetMembers().OfType<IMethodSymbol>()
        from mark in method.GetAttributes()
        where DslTypes.Is(mark.AttributeClass, "GenerateSolverAttribute")
        select (method, mark, NameOf(method, mark));

    private static string NameOf(IMethodSymbol method, AttributeData attribute) =>
        attribute.NamedArguments.FirstOrDefault(argument => argument.Key == "Name").Value.Value as string ?? method.Name + "Solver";

    private static bool IsTaken(INamedTypeSymbol type, string name) => type.Name == name || !type.GetMembers(name).IsEmpty;

    // One repeated file name would discard every solver, so names that are equal but for case are numbered.
    private static string Numbered(string name, int ordinal) => ordinal == 1 ? name : name + "-" + Literals.Of(ordinal);

    private static string PathOf(INamespaceOrTypeSymbol symbol)
    {
        if (symbol.ContainingSymbol is not INamespaceOrTypeSymbol outer) return "";
        int earlier = outer.GetMembers().OfType<INamespaceOrTypeSymbol>().Count(other =>
            string.Equals(other.MetadataName, symbol.MetadataName, StringComparison.OrdinalIgnoreCase)
                && string.CompareOrdinal(other.MetadataName, symbol.MetadataName) < 0);
        return PathOf(outer) + Numbered(symbol.MetadataName, earlier + 1) + ".";
    }

    private static int Ordinal(IMethodSymbol method, AttributeData attribute, string name)
    {
        SyntaxNode syntax = attribute.ApplicationSyntaxReference!.GetSyntax();
        ReadException Refusal(string cause) => new(Descriptors.BadName, syntax.GetLocation(), name, cause);
        bool Collides(ISymbol other) => other is not IMethodSymbol overload
            || overload.Parameters
                .Select(parameter => parameter.Type)
                .SequenceEqual<ISymbol>(method.Parameters.Select(parameter => parameter.Type), SymbolEqualityComparer.Default);

        if (!SyntaxFacts.IsValidIdentifier(name) || SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None)
        {
            throw Refusal("that is no identifier");
        }

        if (name == method.ContainingType.Name || method.ContainingType.GetMembers(name).Any(Collides))
        {
            throw Refusal("the type already has that name");
        }

        (IMethodSymbol Method, string Name)[] earlier =
        [
            .. SolversOf(method.ContainingType)
                .TakeWhile(entry => entry.Mark.ApplicationSyntaxReference?.GetSyntax() != syntax)
                .Select(entry => (entry.Method, entry.Name))
            .Where(entry => string.Equals(entry.Name, name, StringComparison.OrdinalIgnoreCase)),
        ];
        if (earlier.Any(entry => entry.Name == name && Collides(entry.Method)))
        {
            throw Refusal("another solver with the same parameters has that name");
        }

        return earlier.Length + 1;
    }
}
