using System.Text;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Generators.Emit;

internal enum Precision
{
    Double,
    Single,

    /// <summary>Either, by a type parameter.</summary>
    Generic,
}

/// <summary>The members that one attribute asks for.</summary>
/// <param name="Hint">The start of their file names.</param>
/// <param name="Header">The header of the method that makes a solver.</param>
/// <param name="Kernel">The name of the class that holds the loops.</param>
/// <param name="IsSingle">Whether the solver runs in single precision.</param>
/// <param name="Update">The header of the method that replaces its data, and its first parameter. None if the name is taken.</param>
internal sealed record Factory(string Hint, string Header, string Kernel, bool IsSingle, (string Header, string Solver)? Update);

/// <summary>All that a solver's code depends on.</summary>
/// <param name="Namespace">Empty for the global one.</param>
/// <param name="Types">The headers of the containing types, outermost first.</param>
/// <param name="Factory">The generated members.</param>
/// <param name="Call">The call of the declaration inside them.</param>
/// <param name="Simd">A free name for the class of vector operations.</param>
/// <param name="Alternatives">Each problem that the declaration may build.</param>
internal sealed record SolverInfo(
    string Namespace, EquatableArray<string> Types, Factory Factory, string Call, string Simd, EquatableArray<Alternative> Alternatives)
{
    /// <summary>The same declaration's members in single precision, which share the loops of <see cref="Factory"/>.</summary>
    public Factory? Twin { get; init; }

    /// <summary>The name of the declaring method.</summary>
    public string Declaration { get; init; } = "";

    /// <summary>The signatures of the terms whose number only the run time knows.</summary>
    public EquatableArray<string> RepeatedTerms { get; init; } = new([]);

    public string Hint => Factory.Hint;

    public Precision Precision => Twin is not null ? Precision.Generic : Factory.IsSingle ? Precision.Single : Precision.Double;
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
        key.Append(node.Definition.Result)
            .Append(node.Name)
            .Append('|')
            .Append(node.Text)
            .Append('|')
            .Append(node.Label)
            .Append('|')
            .Append(node.Origin)
            .Append('|')
            .Append(node.Id)
            .Append('(');
        foreach (Node argument in node.Arguments) Write(key, argument);
        return key.Append(')');
    }
}
