using System.Globalization;
using System.Text;
using PrePdhg.Compiler.Blocks;

namespace PrePdhg.Compiler.Model.Syntax;

/// <summary>A problem's chain of calls, laid out in order. It may be far too long to walk by recursion.</summary>
internal sealed class BuilderCalls
{
    /// <param name="problem">The chain, the last call outermost.</param>
    public BuilderCalls(Node problem)
    {
        var calls = new List<Node>();
        for (Root = problem; Root.Definition is Clause; Root = Root[0]) calls.Add(Root);
        calls.Reverse();

        Variables = Root[0].IsList ? Root[0].Arguments : [];
        Method = calls.LastOrDefault(call => call.Definition is ByClause)?[1];
        Clauses = [.. calls.Where(call => call.Definition is not ByClause).Select(WithoutReceiver)];
    }

    /// <summary>The call of <c>Over</c>.</summary>
    public Node Root { get; }

    public Node[] Variables { get; }

    /// <summary>The argument of the last <c>By</c>.</summary>
    public Node? Method { get; }

    /// <summary>The other calls, without their receiver.</summary>
    public Node[] Clauses { get; }

    /// <summary>The same, with a clause for each term of a sum.</summary>
    public IEnumerable<Node> Singly => Clauses.SelectMany(Split);

    /// <summary>Whether a clause adds terms, each of which has a dual.</summary>
    public static bool AddsTerms(Node clause) => clause.Definition is GClause or SmoothClause or ConstraintClause;

    // At run time a variable is its node. The generator may name a copy of one, and tells them by number.
    public int IndexOf(Node variable) =>
        Array.FindIndex(Variables, listed => listed == variable || (listed.Id != 0 && listed.Id == variable.Id));

    /// <summary>Equal for two clauses exactly when they differ in data alone.</summary>
    public string SignatureOf(Node clause)
    {
        var signature = new StringBuilder();
        clause.WriteSignature(signature, node => node.IsVariable ? IndexOf(node).ToString(CultureInfo.InvariantCulture) : node.Text);
        return signature.ToString();
    }

    private static Node WithoutReceiver(Node call) => new(call.Definition, [.. call.Arguments.Skip(1)]) { Origin = call.Origin };

    private static IEnumerable<Node> Split(Node clause)
    {
        if (clause.Definition is not (GClause or SmoothClause)) return [clause];

        return
            from part in TermBlock.PartsOf(clause[0])
            let term = new Node(new SingleTerm(), part.Operator, part.Function) { Origin = clause[0].Origin }
            select new Node(clause.Definition, [term, .. clause.Arguments.Skip(1)]) { Origin = clause.Origin };
    }
}
