using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model;

/// <summary>Collects what a declaration's clauses add, and makes a model of it once all spaces are known.</summary>
internal sealed class ModelReader
{
    private readonly Storage storage = new();
    private readonly List<Requirement> requirements = [];
    private readonly List<Draft> drafts = [];
    private readonly Unknown[] unknowns;
    private readonly List<Node>[] functions;
    private readonly bool listsVariables;
    private readonly Unknown? intercept;

    private ModelReader(Node root, bool hasIntercept)
    {
        listsVariables = root[0].IsList;
        Node[] listed = root[0].Arguments;
        if (listsVariables && listed.Length == 0) throw new PlanException("Problem.Over needs at least one variable.", root);
        string[] names = listsVariables ? Each.Of(listed.Length, j => listed[j].Label ?? $"x{j + 1}") : ["x"];
        if (hasIntercept) names = [.. names, "intercept"];
        Node[] declared = listsVariables ? listed : [root];
        unknowns = Each.Of(names.Length, j => new Unknown(j, names[j], Space.Of(j < declared.Length && declared[j].IsComplex)));
        intercept = hasIntercept ? unknowns[names.Length - 1] : null;
        functions = Each.Of(names.Length, _ => new List<Node>());
    }

    /// <summary>The user's M1.</summary>
    public Node? PrimalMetric { get; set; }

    private Unknown? SoleVariable => unknowns.Length == (intercept is null ? 1 : 2) ? unknowns[0] : null;

    /// <param name="declaration">The problem.</param>
    /// <param name="sweepsByDefault">Whether the method sweeps over a term that has no metric of its own.</param>
    /// <param name="liftsQuadratics">Whether it takes a least-squares f behind a blur or a projection as a term.</param>
    public static ProblemModel Read(Declaration declaration, bool sweepsByDefault, bool liftsQuadratics = false)
    {
        ModelReader reader = For(declaration);
        foreach (Node clause in declaration.Clauses) ((Clause)clause.Definition).AddTo(reader, clause);
        if (liftsQuadratics) reader.LiftQuadratic();
        return reader.Finish(sweepsByDefault);
    }

    public void AddToSoleF(Node function, Node blame)
    {
        if (SoleVariable is null) throw new PlanException("With several variables, F must say which it acts on, as in .F(x >> L1).", blame);
        functions[0].Add(function);
    }

    public void AddToF(Node map, Node function)
    {
        if (ReadMap(map) is not Unknown unknown)
        {
            throw new PlanException(
                "F takes a function of a variable itself. Move this term to G, or use LeastSquares or AffineSet to keep its operator inside f.",
                map);
        }

        functions[unknown.Index].Add(function);
    }

    public void AddTerm(Node clause, Node map, Node function, Node? metric = null, bool isSmooth = false)
    {
        bool isStacked = clause.Repetition is not null;
        if (isStacked && metric?.WithDescendants.Any(node => node.Definition is Leaf) == true)
        {
            throw new PlanException(
                "A run-time number of terms shares one metric, which cannot have numbers of its own. Leave it out.", metric);
        }

        drafts.Add(new Draft(clause, isStacked ? Stacked.Of(map, ReadMap(map)) : ReadMap(map), function, metric, isSmooth));
    }

    /// <summary>A reader that has read no clause yet.</summary>
    public static ModelReader For(Declaration declaration) =>
        new(declaration.Root, declaration.Nodes.Any(node => node.Definition is InterceptBlock));

    public Linear ReadMap(Node map) =>
        new OperatorSite(storage, listsVariables ? unknowns : [], map, SoleVariable) { Intercept = intercept }.Read();

    private static void RequireAxes(Node function, Space space) =>
        FunctionBlock.Of(function).RequireAxes(function, space, depth: space.IsComplex ? 1 : 0);

    private static bool HasProx(Node[] summands, Space space)
    {
        try
        {
            new FunctionReader(new Storage(), space, []).Read(summands);
            return true;
        }
        catch (PlanException)
        {
            return false;
        }
    }

    // As a term, its operator shares one metric with the others, and its conjugate has a formula.
    private void LiftQuadratic()
    {
        bool isFree = unknowns.Length == 1 && PrimalMetric is null && drafts.Count > 0 && drafts.All(draft => draft.Metric is null);
        if (!isFree || functions[0] is not [var only] || FunctionBlock.Of(only).AsTerm(only) is not var (map, function)) return;

        // A trial must leave the real variable's space as it is.
        if (!new OperatorSite(new Storage(), [], map, new Unknown(0, "y", Space.Of(unknowns[0].Space.IsComplex))).Read().Smooths) return;

        functions[0].Clear();
        drafts.Add(new Draft(only, ReadMap(map), function, Metric: null, IsSmooth: false, IsLifted: true));
    }

    // A quadratic beside a box or a norm is what users write first, and has no prox as one function.
    private void LiftOutOfSum(Unknown unknown)
    {
        static IEnumerable<Node> Summands(Node node) => node.Definition is FunctionSum ? node.Arguments.SelectMany(Summands) : [node];
        static bool MayLeave(Node summand) =>
            summand.WithDescendants.Any(node => node.Definition is WholeFunctionBlock block && block.Has(WholeUses.OwnTerm));

        List<Node> own = functions[unknown.Index];
        Node[] summands = [.. own.SelectMany(Summands)];
        if (!summands.Any(MayLeave) || HasProx([.. own], unknown.Space)) return;

        own.Clear();
        own.AddRange(summands.Where(summand => !MayLeave(summand)));
        drafts.AddRange(summands.Where(MayLeave).Select(each => new Draft(each, unknown, each, null, IsSmooth: false, IsLifted: true)));
    }

    private ProblemModel Finish(bool sweepsByDefault)
    {
        bool namesMultigrid = PrimalMetric?.Definition is MultigridMetricBlock;
        if (namesMultigrid && drafts.Find(draft => draft.Metric is not null) is { } measured)
        {
            throw new PlanException("With Metric.Multigrid as M1, every block of M2 is a multiple of I. Leave this out.", measured.Metric);
        }

        Space[] inputs = InferSpaces(out List<Domain> domains);
        foreach (Unknown unknown in unknowns) LiftOutOfSum(unknown);
        Primal[] variables = Array.ConvertAll(unknowns, unknown =>
        {
            Function f = new FunctionReader(storage, unknown.Space, requirements).Read([.. functions[unknown.Index]]);
            return new Primal(unknown.ToString(), f, storage.State(unknown.ToString(), unknown.Space));
        });
        Coupling[] terms = Each.Of(drafts.Count, i => Couple(drafts[i], drafts.Count == 1 ? "z" : $"z{i + 1}", inputs, sweepsByDefault));
        return new ProblemModel(storage, variables, terms, domains)
        {
            Requirements = requirements,
            PrimalMetric = namesMultigrid ? null : PrimalMetric,
            NamesMultigrid = namesMultigrid,
            HasIntercept = intercept is not null,
        };
    }

    // Stencils tell some axes and functions others, and each may then tell the stencils more.
    private Space[] InferSpaces(out List<Domain> domains)
    {
        Linear[] maps = [.. drafts.Select(draft => draft.Map)];
        Node? blame = drafts.LastOrDefault()?.Clause;
        SpaceInference.SpreadAxes(maps, blame);
        foreach (Unknown unknown in unknowns) functions[unknown.Index].ForEach(function => RequireAxes(function, unknown.Space));
        drafts.ForEach(draft => RequireAxes(draft.Function, draft.Map.Space));
        SpaceInference.SpreadAxes(maps, blame);

        Space[] inputs = Array.ConvertAll(unknowns, unknown => unknown.Space);
        domains = SpaceInference.AssignDomains([.. inputs, .. maps.Select(map => map.Space)], maps.Where(Footprint.Exists));
        return inputs;
    }

    private Coupling Couple(Draft draft, string name, Space[] inputs, bool sweepsByDefault)
    {
        // A sweep gives the same x whichever side holds the weights. In g they cost no multiplication, and a zero divides nothing.
        bool sweeps = draft.Metric is null
            ? sweepsByDefault && PrimalMetric?.Definition is not SolverMetric
            : GramMetric.IsPlainSweep(draft.Metric);
        bool folds = sweeps && FunctionBlock.Of(draft.Function).AbsorbsWeights(draft.Function);
        Argument? folded = folds && draft.Map is Weighted weighted ? weighted.Weights : null;
        Linear map = folded is null ? draft.Map : draft.Map.Input;

        var reader = new FunctionReader(storage, map.Space, requirements) { IsStacked = draft.Clause.Repetition is not null };
        Function g = reader.Read([draft.Function], folded, veils: draft.Map.LastWeights);
        if (draft.IsSmooth && g.Pieces.Any(piece => piece.Smoothness is null))
        {
            throw new PlanException(
                "Smooth takes sums of SquaredL2, Linear and one of Huber or Logistic. Move this term to G.", draft.Function);
        }

        Tap[][]? taps = Footprint.Exists(map) ? Footprint.Of(map, storage) : null;
        return new Coupling(draft.Clause, new LinearMap(map, inputs, taps), g, storage.State(name, map.Space))
        {
            IsSmooth = draft.IsSmooth,
            IsLifted = draft.IsLifted,
            Metric = draft.Metric,
            FoldedWeights = folded,
            Gain = storage.Control("gain"),
        };
    }

    private sealed record Draft(Node Clause, Linear Map, Node Function, Node? Metric, bool IsSmooth, bool IsLifted = false);
}
