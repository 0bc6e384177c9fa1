using System.Text;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;

namespace PrePdhg.Generators.Reading;

/// <summary>What reading one declaration gave. A node's origin is an index into <paramref name="Places"/>; the first is the method's name.</summary>
internal sealed record DeclarationReading(SolverInfo? Solver, Finding? Finding, EquatableArray<Place> Places);

/// <summary>All that a solver's code depends on.</summary>
/// <param name="Hint">The start of its file names.</param>
/// <param name="Namespace">Empty for the global one.</param>
/// <param name="Types">The headers of the containing types, outermost first.</param>
/// <param name="Factory">The generated method's header.</param>
/// <param name="Call">The call of the declaration inside it.</param>
/// <param name="Kernel">The name of the class that holds the loops.</param>
/// <param name="IsSingle">Whether it runs in single precision.</param>
/// <param name="Simd">A free name for the class of vector operations.</param>
/// <param name="Alternatives">Each problem that the declaration may build.</param>
internal sealed record SolverInfo(
    string Hint, string Namespace, EquatableArray<string> Types, string Factory, string Call, string Kernel, bool IsSingle, string Simd, EquatableArray<Alternative> Alternatives)
{
    public string Number => IsSingle ? "float" : "double";

    /// <summary>The header of the method that replaces a solver's data, and the name of its first parameter. None if its name is taken.</summary>
    public (string Header, string Solver)? Update { get; init; }
}

/// <summary>A problem's tree, equal to another that would give the same code and diagnostics.</summary>
internal sealed class Alternative(Node tree) : IEquatable<Alternative>
{
    private readonly string key = Write(new StringBuilder(), tree).ToString();

    public Node Tree { get; } = tree;

    public bool Equals(Alternative? other) => key == other?.key;

    public override bool Equals(object? obj) => Equals(obj as Alternative);

    public override int GetHashCode() => key.GetHashCode();

    private static StringBuilder Write(StringBuilder key, Node node)
    {
        key.Append(node.Definition.Result).Append(node.Name).Append('|').Append(node.Text).Append('|').Append(node.Label).Append('|').Append(node.Origin).Append('|').Append(node.Id).Append('(');
        foreach (Node argument in node.Arguments) Write(key, argument);
        return key.Append(')');
    }
}
