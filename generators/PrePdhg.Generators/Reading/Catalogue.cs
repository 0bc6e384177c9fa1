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
        return Definitions.TryGetValue((result?.Name ?? "", SignOf(member)), out Definition? definition) ? definition : null;
    }

    /// <summary>The same for a factory of variables, whose nodes are operators.</summary>
    public static Definition VariableOf(ISymbol factory) =>
        factory.Name == "OverComplex" ? new ComplexVariableOperator() : new VariableOperator();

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
