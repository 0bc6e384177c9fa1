using Microsoft.CodeAnalysis;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Generators.Reading;

/// <summary>Every definition that the compiler has, found by its type so that no list can leave one out.</summary>
internal static class Catalogue
{
    private static readonly Dictionary<(string Result, string Name), Definition> Definitions = typeof(Definition).Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(Definition)) && !type.IsAbstract && type != typeof(Leaf))
        .Select(type => (Definition)Activator.CreateInstance(type)!)
        .ToDictionary(definition => (definition.Result, definition.Name));

    /// <summary>What a method that is only known at run time may be, the automatic one first.</summary>
    public static IEnumerable<MethodShape> MethodShapes => Definitions.Values.OfType<MethodDefinition>()
        .Where(method => method.Code == method)
        .OrderBy(method => method is AutoMethod ? "" : method.Name, StringComparer.Ordinal)
        .SelectMany(method => method.Variants.Select(variant => new MethodShape(method, variant)));

    /// <summary>The definition of one of the library's members; none if the library is newer than the generator.</summary>
    public static Definition? Of(ISymbol member)
    {
        ITypeSymbol? result = (member as IMethodSymbol)?.ReturnType ?? (member as IPropertySymbol)?.Type;
        Definition? Named(string name) => Definitions.TryGetValue((result?.Name ?? "", name), out Definition? found) ? found : null;

        // An overload for complex data may have a definition of its own.
        bool isComplex = member is IMethodSymbol { Parameters: [{ Type: var data }, ..] } && ElementOf(data)?.Name == "Complex";
        return (isComplex ? Named("complex " + member.Name) : null) ?? Named(SignOf(member));
    }

    /// <summary>The same for a factory of variables, whose nodes are operators.</summary>
    public static Definition VariableOf(ISymbol factory) =>
        factory.Name == "OverComplex" ? new ComplexVariableOperator() : new VariableOperator();

    private static ITypeSymbol? ElementOf(ITypeSymbol type) =>
        (type as IArrayTypeSymbol)?.ElementType ?? (type as INamedTypeSymbol)?.TypeArguments.FirstOrDefault();

    private static string SignOf(ISymbol member) => member.Name switch
    {
        WellKnownMemberNames.RightShiftOperatorName or "Then" => ">>",
        WellKnownMemberNames.AdditionOperatorName or "Plus" => "+",
        WellKnownMemberNames.SubtractionOperatorName or WellKnownMemberNames.UnaryNegationOperatorName or "Minus" or "Negated" => "-",
        WellKnownMemberNames.MultiplyOperatorName or "Times" => "*",
        WellKnownMemberNames.DivisionOperatorName or "DividedBy" => "/",
        var name => name,
    };
}
