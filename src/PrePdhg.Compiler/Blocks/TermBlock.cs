using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks;

/// <summary>A member that returns a term.</summary>
internal abstract class TermBlock(string name) : Definition("Term", name)
{
    /// <summary>The single terms that a node adds up. A plain function is one of x itself.</summary>
    public static IEnumerable<(Node Operator, Node Function)> PartsOf(Node term) =>
        term.Definition is TermBlock block ? block.Parts(term) : [(new Node(new IdentityBlock()) { Origin = term.Origin }, term)];

    protected abstract IEnumerable<(Node Operator, Node Function)> Parts(Node term);
}

/// <summary>g(Ax).</summary>
internal sealed class SingleTerm() : TermBlock(">>")
{
    protected override IEnumerable<(Node Operator, Node Function)> Parts(Node term) => [(term[0], term[1])];
}

internal sealed class TermSum() : TermBlock("+")
{
    // A fold makes a sum as deep as it is long.
    protected override IEnumerable<(Node Operator, Node Function)> Parts(Node term)
    {
        var pending = new Stack<Node>([term]);
        while (pending.Count > 0)
        {
            Node next = pending.Pop();
            if (next.Definition is TermSum)
            {
                pending.Push(next[1]);
                pending.Push(next[0]);
                continue;
            }

            foreach ((Node, Node) part in PartsOf(next)) yield return part;
        }
    }
}

/// <summary>A weight on a term is a weight on its function.</summary>
internal sealed class TermMultiple() : TermBlock("*")
{
    public override bool IsMultiple => true;

    protected override IEnumerable<(Node Operator, Node Function)> Parts(Node term) =>
        PartsOf(term[1]).Select(part => (part.Operator, new Node(new FunctionMultiple(), term[0], part.Function) { Origin = term.Origin }));
}

/// <summary>Likewise a divisor.</summary>
internal sealed class TermQuotient() : TermBlock("/")
{
    protected override IEnumerable<(Node Operator, Node Function)> Parts(Node term) =>
        PartsOf(term[0]).Select(part => (part.Operator, new Node(new FunctionQuotient(), part.Function, term[1]) { Origin = term.Origin }));
}
