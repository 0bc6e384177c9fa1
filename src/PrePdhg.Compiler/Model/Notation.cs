using System.Globalization;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model;

/// <summary>Writes a declaration as mathematics. Data that has no name gets a symbol of its own.</summary>
internal sealed class Notation
{
    private readonly Dictionary<string, List<int>> usesBySymbol = [];
    private readonly Declaration declaration;
    private readonly ModelReader reader;
    private readonly HashSet<string?> labels;

    /// <param name="declared">The problem.</param>
    /// <param name="labelOf">What each leaf is called, in place of its own label.</param>
    public Notation(Declaration declared, Func<Node, string?>? labelOf = null)
    {
        declaration = declared.Relabelled(labelOf ?? (node => node.Label), Name);
        reader = ModelReader.For(declaration);
        labels = [.. declaration.Nodes.Select(node => node.Label)];

        // A symbol only knows whether it needs a number once all have been met.
        _ = Objective;
    }

    public string Objective
    {
        get
        {
            string[] parts =
                [.. declaration.Clauses.OrderBy(clause => clause.Definition is not FClause).SelectMany(Parts).Select(part => part.Text)];
            return parts.Length == 0 ? "0" : string.Join(" + ", parts);
        }
    }

    /// <summary>An operator on an argument that is written so.</summary>
    public static string Applied(Node map, string argument)
    {
        var unknown = new Unknown(0, argument.Any(char.IsWhiteSpace) ? $"({argument})" : argument, new Space());
        return new OperatorSite(new Storage(), [], map, unknown).Read().ToString()!;
    }

    /// <summary>The operator of the only term.</summary>
    public string Operator() => Applied(declaration.Clauses[0][0][0]);

    /// <summary>Names the part of the objective that holds a node, as in "term 2, ‖∇x‖₁".</summary>
    /// <param name="node">Of the declaration.</param>
    /// <param name="member">Which of the like terms is meant, if the node stands for several.</param>
    public string? PartWith(Node node, int member)
    {
        int terms = 0;
        foreach (Node clause in declaration.Clauses)
        {
            foreach ((Node map, Node function, string text) in Parts(clause))
            {
                int? term = clause.Definition is FClause ? null : terms++;
                if (!map.WithDescendants
                    .Concat(function.WithDescendants)
                    .Any(part => part.Id == node.Id && part.Definition == node.Definition))
                {
                    continue;
                }

                return term is { } index ? $"term {Digits(PlaceOf(index, member) + 1)}, {text}" : $"f, {text}";
            }
        }

        return null;
    }

    /// <summary>The same for a term of the plan.</summary>
    public string Term(int index, int member) =>
        $"term {Digits(PlaceOf(index, member) + 1)}, {declaration.Clauses.Where(clause => clause.Definition is not FClause).SelectMany(Parts).ElementAt(index).Text}";

    private static string Digits(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Subscript(int number) => string.Concat(Digits(number).Select(digit => (char)(digit - '0' + '₀')));

    private int PlaceOf(int term, int member) => declaration.TermPlaces.ElementAtOrDefault(term) is { } places
        ? places[Math.Min(member, places.Length - 1)]
        : term;

    private string Name(Node leaf, string symbol)
    {
        if (!usesBySymbol.TryGetValue(symbol, out List<int>? uses)) usesBySymbol[symbol] = uses = [];
        if (!uses.Contains(leaf.Id)) uses.Add(leaf.Id);

        bool isTaken = labels.Contains(symbol) || (symbol == "λ" && labels.Contains("lambda"));
        return uses.Count > 1 || isTaken ? symbol + Subscript(uses.IndexOf(leaf.Id) + 1) : symbol;
    }

    private string Applied(Node map)
    {
        try
        {
            return reader.ReadMap(map).ToString()!;
        }
        catch (PlanException)
        {
            // Planning says what is wrong with it.
            return map.Signature;
        }
    }

    private IEnumerable<(Node Operator, Node Function, string Text)> Parts(Node clause)
    {
        if (clause.Definition is RepeatedClause) return Parts(clause[0]).Select(part => part with { Text = $"Σₖ ({part.Text})" });

        IEnumerable<(Node Operator, Node Function)> parts = clause.Definition switch
        {
            ConstraintClause => [(clause[0], new Node(new EqualToBlock(), clause[1]))],
            FClause or GClause or SmoothClause => TermBlock.PartsOf(clause[0]),
            _ => [],
        };
        return parts.Select(part => (part.Operator, part.Function, Write(part.Function, Applied(part.Operator))));
    }

    private static string Write(Node function, string argument)
    {
        try
        {
            return FunctionBlock.Of(function).Notation(function, argument);
        }
        catch (PlanException)
        {
            return $"{function.Signature}({argument})";
        }
    }
}
