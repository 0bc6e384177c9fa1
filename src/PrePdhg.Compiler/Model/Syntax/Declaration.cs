using System.Globalization;
using System.Text;
using PrePdhg.Compiler.Blocks;

namespace PrePdhg.Compiler.Model.Syntax;

/// <summary>
/// A problem's tree split in two: numbered structure, from which plans are made and cached, and the data its leaves held.
/// </summary>
internal sealed class Declaration
{
    private readonly List<object?> payloads = [];
    private readonly BuilderCalls calls;

    /// <param name="problem">The chain of builder calls, the last one outermost.</param>
    /// <param name="repeated">The signatures of the terms that are stacked, however many there are of each.</param>
    public Declaration(Node problem, string[]? repeated = null)
    {
        Problem = problem;
        calls = new BuilderCalls(problem);
        if (calls.Variables.Where((variable, index) => calls.IndexOf(variable) != index).Any())
        {
            throw new PlanException("Problem.Over lists the same variable twice.", calls.Root);
        }

        Root = Number(calls.Root, repetition: null);
        Clauses = (repeated is { Length: > 0 } ? Stack(repeated) : null) ?? Array.ConvertAll(calls.Clauses, clause => Number(clause, null));

        var signature = new StringBuilder();
        Root.WriteSignature(signature);
        foreach (Node clause in Clauses) clause.WriteSignature(signature.Append('.'));
        Signature = signature.ToString();
    }

    /// <summary>The tree as it was given.</summary>
    public Node Problem { get; }

    public Node Root { get; }

    /// <summary>The calls after <c>Over</c>, in order and without their receiver. Stacked terms come last.</summary>
    public Node[] Clauses { get; private set; }

    /// <summary>The argument of the last <c>By</c>, with its data.</summary>
    public Node? Method => calls.Method;

    /// <summary>Equal for two declarations exactly when they differ in data or method alone, or in how many terms are stacked.</summary>
    public string Signature { get; }

    public List<Repetition> Repetitions { get; } = [];

    /// <summary>
    /// If any terms are stacked: for each term of the plan, the places of those that it stands for among the declared ones.
    /// </summary>
    public List<int[]> TermPlaces { get; } = [];

    /// <summary>Every node of the clauses, each before its arguments.</summary>
    public IEnumerable<Node> Nodes => Clauses.SelectMany(clause => clause.WithDescendants);

    /// <summary>The data of a node, in one of the like terms if it stands for several.</summary>
    public object? PayloadOf(Node node, int member = 0) => node.Repetition is { } kind
        ? Repetitions[kind].Payloads[member][node.Id - Repetitions[kind].First]
        : payloads[node.Id];

    /// <summary>The data of a node in each term that it stands for.</summary>
    public IEnumerable<object?> PayloadsOf(Node node) =>
        Enumerable.Range(0, node.Repetition is { } kind ? Repetitions[kind].Count : 1).Select(member => PayloadOf(node, member));

    /// <summary>The same declaration, with other names for its nodes.</summary>
    public Declaration Relabelled(Func<Node, string?> labelOf, Func<Node, string, string>? namer = null)
    {
        Node Copy(Node node) => new(node.Definition, Array.ConvertAll(node.Arguments, Copy))
        {
            Id = node.Id,
            Text = node.Text,
            Label = labelOf(node),
            Namer = namer,
            Origin = node.Origin,
            Repetition = node.Repetition,
        };

        var copy = (Declaration)MemberwiseClone();
        copy.Clauses = Array.ConvertAll(Clauses, Copy);
        return copy;
    }

    /// <summary>None if the problem has no such term.</summary>
    private Node[]? Stack(string[] repeated)
    {
        var kinds = new SortedDictionary<string, List<(Node Clause, int Place)>>(StringComparer.Ordinal);
        var others = new List<(Node Clause, int? Place)>();
        int terms = 0;
        foreach (Node clause in calls.Singly)
        {
            int? place = BuilderCalls.AddsTerms(clause) ? terms++ : null;
            string? signature = place is null ? null : calls.SignatureOf(clause);
            if (!repeated.Contains(signature)) others.Add((clause, place));
            else if (kinds.TryGetValue(signature!, out List<(Node, int)>? members)) members.Add((clause, place!.Value));
            else kinds[signature!] = [(clause, place!.Value)];
        }

        if (kinds.Count == 0) return null;
        TermPlaces.AddRange(others.Where(other => other.Place is not null).Select(other => new[] { other.Place!.Value }));
        return [.. others.Select(other => Number(other.Clause, null)), .. kinds.Values.Select(Stack)];
    }

    private Node Stack(List<(Node Clause, int Place)> members)
    {
        // A pointwise function is known by its short name alone, and its code is the payload of a block.
        static IEnumerable<Type?> CodeOf(Node clause) =>
            clause.WithDescendants.Where(node => node.Definition is PointwiseBlock).Select(node => node.Payload?.GetType());
        Node first = members[0].Clause;
        if (!members.All(member => CodeOf(member.Clause).SequenceEqual(CodeOf(first))))
        {
            throw new PlanException("Like terms have two pointwise functions of one name. Rename one.", first);
        }

        int kind = Repetitions.Count;
        Node each = Number(new Node(new RepeatedClause(), first) { Origin = first.Origin }, kind);
        object?[][] data = [.. members.Select(member =>
            member.Clause.WithDescendants.Select(node => node.Payload).Prepend(null).ToArray())];
        Repetitions.Add(new Repetition(each.Id, data, [.. members.Select(member => member.Place)]));
        TermPlaces.Add(Repetitions[kind].Places);
        return each;
    }

    private Node Number(Node node, int? repetition)
    {
        string? text = node.Text;
        if (node.IsVariable)
        {
            int index = calls.IndexOf(node);
            if (index < 0)
            {
                throw new PlanException(
                    "A term uses a variable that Problem.Over does not list. Pass every variable to Problem.Over.", node);
            }

            text = index.ToString(CultureInfo.InvariantCulture);
        }

        int id = payloads.Count;
        payloads.Add(node.Payload);
        Node[] arguments = Array.ConvertAll(node.Arguments, argument => Number(argument, repetition));
        return new Node(node.Definition, arguments)
        {
            Id = id,
            Text = text,
            Label = node.Label,
            Origin = node.Origin,
            Repetition = repetition,
        };
    }
}
