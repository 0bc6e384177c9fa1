using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace PrePdhg.Generators.Reading;

/// <summary>Writes the C# that restates a declaration's types and parameters, independent of the user's usings and culture.</summary>
internal static class Signatures
{
    private static readonly SymbolDisplayFormat Qualified =
        SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(
            SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    public static string Name(ITypeSymbol type) => type.ToDisplayString(Qualified);

    public static INamedTypeSymbol[] Containers(ISymbol symbol) => symbol.ContainingType is { } type ? [.. Containers(type), type] : [];

    public static string Header(INamedTypeSymbol type)
    {
        string kind = (type.TypeKind, type.IsRecord) switch
        {
            (TypeKind.Struct, true) => "record struct",
            (TypeKind.Struct, false) => "struct",
            (TypeKind.Interface, _) => "interface",
            (_, true) => "record",
            _ => "class",
        };
        string parameters = type.Arity == 0
            ? ""
            : $"<{string.Join(", ", type.TypeParameters.Select(parameter => Escape(parameter.Name)))}>";
        return $"partial {kind} {Escape(type.Name)}{parameters}";
    }

    public static string Factory(IMethodSymbol method, string name, string number) =>
        $"{Modifiers(method)}global::PrePdhg.Solver<{number}> {name}({(method.IsExtensionMethod ? "this " : "")}{string.Join(", ", method.Parameters.Select(Parameter))})";

    public static (string Header, string Solver) Update(IMethodSymbol method, string name, string number)
    {
        string solver = "solver";
        while (solver == method.Name || method.Parameters.Any(parameter => parameter.Name == solver)) solver += "_";

        IEnumerable<string> parameters = method.Parameters.Select(Parameter).Prepend($"global::PrePdhg.Solver<{number}> {solver}");
        return ($"{Modifiers(method)}void {name}({string.Join(", ", parameters)})", solver);
    }

    public static string Call(IMethodSymbol method) =>
        $"{Receiver(method)}{Escape(method.Name)}({string.Join(", ", method.Parameters.Select(parameter => (parameter.RefKind == RefKind.None ? "" : "in ") + Escape(parameter.Name)))})";

    private static string Modifiers(IMethodSymbol method)
    {
        bool isUnsafe = method.Parameters.Any(parameter => parameter.Type.TypeKind is TypeKind.Pointer or TypeKind.FunctionPointer);
        return $"{SyntaxFacts.GetText(method.DeclaredAccessibility)} {(method.IsStatic ? "static " : "")}{(method.IsReadOnly ? "readonly " : "")}{(isUnsafe ? "unsafe " : "")}";
    }

    // A parameter of the same name hides the method.
    private static string Receiver(IMethodSymbol method) =>
        !method.Parameters.Any(parameter => parameter.Name == method.Name) ? ""
            : method.IsStatic ? Name(method.ContainingType) + "."
            : "this.";

    private static string Escape(string name) =>
        SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None || name is "record" or "file" or "required" or "scoped" or "extension"
            ? "@" + name
            : name;

    private static string Parameter(IParameterSymbol parameter) =>
        $"{(parameter.IsParams ? "params " : "")}{(parameter.RefKind == RefKind.None ? "" : "in ")}{Name(parameter.Type)} {Escape(parameter.Name)}"
        + (parameter.HasExplicitDefaultValue ? " = " + Default(parameter.Type, parameter.ExplicitDefaultValue) : "");

    private static string Default(ITypeSymbol type, object? value) => value switch
    {
        null => "default",
        double number => Emit.Literals.Of(number),
        float number => $"(float){Emit.Literals.Of(number)}",
        decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
        string or char or bool => SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false)!,
        _ => $"({Name(type is INamedTypeSymbol { ConstructedFrom.SpecialType: SpecialType.System_Nullable_T } nullable ? nullable.TypeArguments[0] : type)})({Convert.ToString(value, CultureInfo.InvariantCulture)})",
    };
}
