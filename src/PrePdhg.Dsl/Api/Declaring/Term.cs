using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>A function of an operator's output, g(Ax), written <c>A &gt;&gt; g</c>.</summary>
public sealed class Term
{
    internal Term(TermBlock block, params Node[] arguments) => Node = new Node(block, arguments);

    internal Node Node { get; }

    /// <summary>The sum, which stacks the two operators.</summary>
    public static Term operator +(Term left, Term right) => new(new TermSum(), Given(left).Node, Given(right).Node);

    /// <summary>The term times a weight that is not negative.</summary>
    public static Term operator *(double weight, Term term) => new(new TermMultiple(), Node.Number(weight), Given(term).Node);

    /// <summary>The same, with the weight on the right.</summary>
    public static Term operator *(Term term, double weight) => weight * term;

    /// <summary>The term divided by a positive number.</summary>
    public static Term operator /(Term term, double divisor) => new(new TermQuotient(), Given(term).Node, Node.Number(divisor));

    /// <summary>The term in notation, as in <c>0.3·‖∇x‖₁</c>.</summary>
    public override string ToString() => Printing.Of(this);
}
