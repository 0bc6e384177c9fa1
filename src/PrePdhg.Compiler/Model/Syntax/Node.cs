using System.Globalization;
using System.Text;

namespace PrePdhg.Compiler.Model.Syntax;

/// <summary>
/// One use of a DSL member, named after it. Running a declaration builds this tree with its data;
/// the generator reads the same tree from source, without any.
/// </summary>
internal sealed class Node(string kind, params Node[] arguments)
{
    public const string NumberKind = "number";
    public const string ArrayKind = "array";
    public const string DataKind = "data";
    public const string LiteralKind = "literal";
    public const string ListKind = "list";
    public const string VariableKind = "variable";

    public string Kind { get; } = kind;

    public Node[] Arguments { get; } = arguments;

    /// <summary>A constant that shapes the code, such as a tap's offset.</summary>
    public string? Text { get; init; }

    /// <summary>The run-time value of a leaf.</summary>
    public object? Payload { get; init; }

    /// <summary>What the source calls a leaf, where that is known.</summary>
    public string? Label { get; init; }

    /// <summary>Where the generator found the node.</summary>
    public object? Origin { get; init; }

    /// <summary>The node's place in its <see cref="Declaration"/>.</summary>
    public int Id { get; init; }

    public int Integer => int.Parse(Text!, CultureInfo.InvariantCulture);

    public Node this[int index] => Arguments[index];

    public static Node Number(double? value) => new(NumberKind) { Payload = value };

    public static Node Data(object? value) => new(DataKind) { Payload = value };

    public static Node Literal(int value) => new(LiteralKind) { Text = value.ToString(CultureInfo.InvariantCulture) };

    public static Node List(IEnumerable<Node> items) => new(ListKind, [.. items]);

    public void WriteSignature(StringBuilder signature)
    {
        signature.Append(Kind == LiteralKind ? "" : Kind).Append(Text);
        for (int i = 0; i < Arguments.Length; i++) Arguments[i].WriteSignature(signature.Append(i == 0 ? '(' : ','));
        if (Arguments.Length > 0) signature.Append(')');
    }
}
