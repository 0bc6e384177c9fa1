using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>
/// The operators of like terms on one variable. Their outputs keep the leading axes that are known, and lie end to end along one more.
/// </summary>
internal sealed class Stacked : Opaque
{
    private Stacked(Node written, Linear member, Unknown variable, Space space)
        : base(new Node(new StackingBlock()) { Id = written.Id, Origin = written.Origin }, transposed: false, variable, space)
    {
        Written = written;
        Member = member;
        Variable = variable.Index;
    }

    /// <summary>The operator of one term, as it is declared.</summary>
    public Node Written { get; }

    /// <summary>The same as an expression, on all its variables.</summary>
    public Linear Member { get; }

    public int Variable { get; }

    public int Repetition => Written.Repetition!.Value;

    /// <summary>The operator for all the terms, from that of one.</summary>
    public static Linear Of(Node written, Linear member)
    {
        var space = Space.Of(member.Space.IsComplex);
        return member.Parts.OfType<Unknown>().Distinct()
            .Select(Linear (variable) => new Stacked(written, member, variable, space))
            .Aggregate((sum, part) => new Summed(sum, part));
    }

    public override string ToString() => Member is Unknown ? $"copies of {Member}" : $"each {Member.Restrict(Variable)}";
}

/// <summary>What a plan knows of <see cref="Stacked"/>: nothing. No member returns it.</summary>
internal sealed class StackingBlock() : WholeOperatorBlock("A run-time number of terms", InputKind.Flat)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
