using System.Globalization;
using System.Text;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Operators;

namespace PrePdhg.Compiler.Model.Syntax;

/// <summary>
/// One use of a DSL member. Running a declaration builds this tree with its data;
/// the generator reads the same tree from source, without any.
/// </summary>
internal sealed class Node(Definition definition, params Node[] arguments)
{
    public Definition Definition { get; } = definition;

    /// <summary>What the user called, for messages.</summary>
    public string Name => Definition.Name;

    public bool IsNumber => Definition == Leaf.Number;

    public bool IsList => Definition == Leaf.List;

    public bool IsVariable => Definition is VariableOperator;

    /// <summary>Whether it declares a complex variable.</summary>
    public bool IsComplex => Definition is ComplexVariableOperator or ProblemOverComplex;

    public Node[] Arguments { get; } = arguments;

    /// <summary>A constant that shapes the code, such as a tap's offset.</summary>
    public string? Text { get; init; }

    /// <summary>The run-time value of a leaf, or the code of a pointwise function.</summary>
    public object? Payload { get; init; }

    /// <summary>What the source calls a leaf, where that is known.</summary>
    public string? Label { get; init; }

    /// <summary>Where the generator found the node.</summary>
    public object? Origin { get; init; }

    /// <summary>The node's place in its <see cref="Declaration"/>.</summary>
    public int Id { get; init; }

    /// <summary>If it stands for the same node in several like terms, the number of their <see cref="Syntax.Repetition"/>.</summary>
    public int? Repetition { get; init; }

    /// <summary>Makes the usual symbol of a leaf without a label unlike all others.</summary>
    public Func<Node, string, string>? Namer { get; init; }

    /// <summary>Itself and all below it, each before its arguments.</summary>
    public IEnumerable<Node> WithDescendants
    {
        get
        {
            var pending = new Stack<Node>([this]);
            while (pending.Count > 0)
            {
                Node node = pending.Pop();
                yield return node;
                for (int i = node.Arguments.Length - 1; i >= 0; i--) pending.Push(node[i]);
            }
        }
    }

    public string Signature => WriteSignature(new StringBuilder()).ToString();

    public int Integer => int.Parse(Text!, CultureInfo.InvariantCulture);

    public Node this[int index] => Arguments[index];

    public static Node Number(double? value) => new(Leaf.Number) { Payload = value };

    public static Node Data(object? value) => new(Leaf.Data) { Payload = value };

    public static Node Literal(int value) => new(Leaf.Literal) { Text = value.ToString(CultureInfo.InvariantCulture) };

    public static Node List(IEnumerable<Node> items) => new(Leaf.List, [.. items]);

    /// <summary>What notation calls a leaf.</summary>
    public string NameOr(string symbol) => Label ?? Namer?.Invoke(this, symbol) ?? symbol;

    public StringBuilder WriteSignature(StringBuilder signature, Func<Node, string?>? textOf = null)
    {
        signature.Append(Name).Append(textOf is null ? Text : textOf(this));
        for (int i = 0; i < Arguments.Length; i++) Arguments[i].WriteSignature(signature.Append(i == 0 ? '(' : ','), textOf);
        return Arguments.Length > 0 ? signature.Append(')') : signature;
    }
}
