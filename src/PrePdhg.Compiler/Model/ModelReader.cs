using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model;

/// <summary>Reads a declaration's clauses into a model.</summary>
internal sealed class ModelReader
{
    private readonly Storage storage = new();
    private readonly List<Requirement> requirements = [];
    private readonly List<Draft> drafts = [];
    private readonly Unknown[] unknowns;
    private readonly List<Node>[] functions;
    private readonly OperatorReader operators;
    private Node? primalMetric;

    private ModelReader(Node root)
    {
        Node[]? listed = root[0].Kind == Node.ListKind ? root[0].Arguments : null;
        if (listed is { Length: 0 }) throw new PlanException("Problem.Over needs at least one variable.", root);
        unknowns = Each.Of(listed?.Length ?? 1, j => new Unknown(j, listed is null ? "x" : listed[j].Label ?? $"x{j + 1}", new Space()));
        functions = Each.Of(unknowns.Length, _ => new List<Node>());
        operators = new OperatorReader(storage, listed is null ? [] : unknowns);
    }

    private Unknown? SoleVariable => unknowns.Length == 1 ? unknowns[0] : null;

    public static ProblemModel Read(Declaration declaration, MethodShape method)
    {
        var reader = new ModelReader(declaration.Root);
        foreach (Node clause in declaration.Clauses) reader.Add(clause);
        return reader.Finish(method);
    }

    // A sum of terms is a list of them, and a weight on a term is a weight on its function.
    private static IEnumerable<(Node Operator, Node Function)> Split(Node term) => term.Kind switch
    {
        "+" => Split(term[0]).Concat(Split(term[1])),
        "*" => Split(term[1]).Select(part => (part.Operator, new Node("*", term[0], part.Function) { Origin = term.Origin })),
        _ => [(term[0], term[1])],
    };

    private static bool IsTerm(Node node) => node.Kind == ">>" || (node.Kind is "+" or "*" && IsTerm(node[1]));

    private static bool IsScaledL1(Node function) => function.Kind == "L1" || (function.Kind == "*" && IsScaledL1(function[1]));

    private void Add(Node clause)
    {
        switch (clause.Kind)
        {
            case "F" when IsTerm(clause[0]):
                foreach ((Node map, Node function) in Split(clause[0])) AddFunction(map, function);
                break;
            case "F":
                functions[(SoleVariable ?? throw new PlanException("With several variables, F must say which it acts on, as in .F(x >> L1).", clause)).Index].Add(clause[0]);
                break;
            case "Constraint":
                drafts.Add(new Draft(clause, operators.Read(clause[0], SoleVariable), new Node("EqualTo", clause[1]), clause.Arguments.ElementAtOrDefault(2)));
                break;
            case "M1":
                primalMetric = clause[0];
                break;
            default:
                drafts.AddRange(Split(clause[0]).Select(part => new Draft(clause, operators.Read(part.Operator, SoleVariable), part.Function, clause.Arguments.ElementAtOrDefault(1))));
                break;
        }
    }

    private void AddFunction(Node map, Node function)
    {
        if (operators.Read(map, SoleVariable) is not Unknown unknown)
        {
            throw new PlanException("F takes a function of a variable itself. Move this term to G, or use LeastSquares or AffineSet to keep its operator inside f.", map);
        }

        functions[unknown.Index].Add(function);
    }

    private ProblemModel Finish(MethodShape method)
    {
        Linear[] maps = [.. drafts.Select(draft => draft.Map)];
        Node? blame = drafts.LastOrDefault()?.Clause;
        SpaceInference.SpreadAxes(maps, blame);
        foreach (Unknown unknown in unknowns) functions[unknown.Index].ForEach(function => FunctionReader.RequireAxes(function, unknown.Space));
        drafts.ForEach(draft => FunctionReader.RequireAxes(draft.Function, draft.Map.Space));
        SpaceInference.SpreadAxes(maps, blame);
        Space[] inputs = Array.ConvertAll(unknowns, unknown => unknown.Space);
        List<Domain> domains = SpaceInference.AssignDomains([.. inputs, .. maps.Select(map => map.Space)], maps.Where(Footprint.Exists));

        Primal[] variables = Array.ConvertAll(unknowns, unknown => new Primal(
            unknown.ToString(), new FunctionReader(storage, unknown.Space, requirements).Read([.. functions[unknown.Index]]), storage.State(unknown.ToString(), unknown.Space)));
        Coupling[] terms = Each.Of(drafts.Count, i => Couple(drafts[i], drafts.Count == 1 ? "z" : $"z{i + 1}", inputs, method));
        return new ProblemModel(storage, variables, terms, domains) { Requirements = requirements, PrimalMetric = primalMetric };
    }

    private Coupling Couple(Draft draft, string name, Space[] inputs, MethodShape method)
    {
        // A sweep gives the same x whichever side holds the weights. In g they cost no multiplication, and a zero divides nothing.
        bool sweeps = draft.Metric is null ? method.Family is Family.Auto or Family.IPrePdhg : draft.Metric is { Kind: "Gram", Arguments: [{ Kind: "Sweeps" }] };
        Argument? folded = sweeps && draft.Map is Weighted weighted && IsScaledL1(draft.Function) ? weighted.Weights : null;
        Linear map = folded is null ? draft.Map : draft.Map.Input;

        Function g = new FunctionReader(storage, map.Space, requirements).Read([draft.Function], folded);
        if (draft.Clause.Kind == "Smooth" && g.Pieces.Any(piece => piece.Smoothness is null))
        {
            throw new PlanException("Smooth takes sums of SquaredL2, Linear and one of Huber or Logistic. Move this term to G.", draft.Function);
        }

        return new Coupling(draft.Clause, new LinearMap(map, inputs, Footprint.Exists(map) ? Footprint.Of(map, storage) : null), g, storage.State(name, map.Space))
        {
            IsSmooth = draft.Clause.Kind == "Smooth",
            Metric = draft.Metric,
            FoldedWeights = folded,
            Gain = storage.Control("gain"),
        };
    }

    private sealed record Draft(Node Clause, Linear Map, Node Function, Node? Metric);
}
