using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>A function of an operator's output, g(Ax), written <c>A &gt;&gt; g</c>.</summary>
public sealed class Term
{
    internal Term(string kind, params Node[] arguments) => Node = new Node(kind, arguments);

    internal Node Node { get; }

    /// <summary>The sum, which stacks the two operators.</summary>
    public static Term operator +(Term left, Term right) => new("+", Given(left).Node, Given(right).Node);

    /// <summary>The term times a weight that is not negative.</summary>
    public static Term operator *(double weight, Term term) => new("*", Node.Number(weight), Given(term).Node);
}
