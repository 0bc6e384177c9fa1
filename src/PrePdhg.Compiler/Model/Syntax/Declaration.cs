using System.Globalization;
using System.Text;
using PrePdhg.Compiler.Blocks;

namespace PrePdhg.Compiler.Model.Syntax;

/// <summary>A problem's tree split in two: numbered structure, from which plans are made and cached, and the data its leaves held.</summary>
internal sealed class Declaration
{
    private readonly List<object?> payloads = [];
    private readonly List<Node> variables = [];

    /// <param name="problem">The chain of builder calls, the last one outermost.</param>
    public Declaration(Node problem)
    {
        var calls = new List<Node>();
        Node root = problem;
        for (; root.Definition is Clause; root = root[0]) calls.Insert(0, root);
        if (root[0].IsList) variables.AddRange(root[0].Arguments);
        if (variables.Where((variable, index) => IndexOf(variable) != index).Any()) throw new PlanException("Problem.Over lists the same variable twice.", root);

        Method = calls.LastOrDefault(call => call.Definition is ByClause)?[1];
        Root = Number(root);
        Clauses = [.. calls.Where(call => call.Definition is not ByClause).Select(call => Number(WithoutReceiver(call)))];

        var signature = new StringBuilder();
        Root.WriteSignature(signature);
        foreach (Node clause in Clauses) clause.WriteSignature(signature.Append('.'));
        Signature = signature.ToString();
    }

    public Node Root { get; }

    /// <summary>The calls after <c>Over</c>, in order and without their receiver.</summary>
    public Node[] Clauses { get; }

    /// <summary>The argument of the last <c>By</c>, with its data.</summary>
    public Node? Method { get; }

    /// <summary>Equal for two declarations exactly when they differ in data or method alone.</summary>
    public string Signature { get; }

    /// <summary>Every node of the clauses, each before its arguments.</summary>
    public IEnumerable<Node> Nodes => Clauses.SelectMany(WithDescendants);

    public object? PayloadOf(Node node) => payloads[node.Id];

    private static IEnumerable<Node> WithDescendants(Node node) => node.Arguments.SelectMany(WithDescendants).Prepend(node);

    private static Node WithoutReceiver(Node call) => new(call.Definition, [.. call.Arguments.Skip(1)]) { Origin = call.Origin };

    // At run time a variable is its node. The generator may name a copy of one, and tells them by number.
    private int IndexOf(Node variable) => variables.FindIndex(listed => listed == variable || (listed.Id != 0 && listed.Id == variable.Id));

    private Node Number(Node node)
    {
        string? text = node.Text;
        if (node.IsVariable)
        {
            int index = IndexOf(node);
            if (index < 0) throw new PlanException("A term uses a variable that Problem.Over does not list. Pass every variable to Problem.Over.", node);
            text = index.ToString(CultureInfo.InvariantCulture);
        }

        int id = payloads.Count;
        payloads.Add(node.Payload);
        return new Node(node.Definition, Array.ConvertAll(node.Arguments, Number)) { Id = id, Text = text, Label = node.Label, Origin = node.Origin };
    }
}
