using PrePdhg.Algorithms;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Binding;
using PrePdhg.Certificates;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Distributed;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Solving;

/// <summary>Writes what <see cref="Solver{T}.Explain"/> returns.</summary>
internal static class Explanation
{
    public static string Of(Portfolio portfolio)
    {
        IBoundProblem problem = portfolio.Certificates.Problem;
        var options = new SolveOptions();

        // Setting a scheme up would take memory that most solves on a matrix do without.
        PrimalDualSetup? setup = portfolio.BeginsOutsideEngine(options) ? null : portfolio.Setup;
        Turns turns = portfolio.Enter(new SolveContext(options, new Certifier(portfolio.Certificates, options), []));
        string[] lines =
        [
            "minimise " + problem.Bound.Arguments.Notation().Objective,
            Unknowns(problem.Bound),
            .. AlgorithmChoice.Describe(turns.Choices),
            .. setup is null ? [] : Scheme(setup),
            .. Iteration(problem, setup?.FirstScheme ?? problem.Schemes[0]),
            .. new MemoryNeed(portfolio, turns).Describe(),
            .. problem.Warnings.Concat(setup?.Warnings ?? []).Select(warning => "warning: " + warning),
        ];
        return string.Join(Environment.NewLine, lines);
    }

    private static string Unknowns(BoundModel bound)
    {
        IEnumerable<string> variables = bound.Model.X.Select(x => $"{x.Name} of shape {Text.Of(bound.WholeShapeOf(x.Space))}");
        return $"over {string.Join(", ", variables)} in {(bound.Precision.IsSingle ? "single" : "double")} precision";
    }

    private static IEnumerable<string> Scheme(PrimalDualSetup setup)
    {
        (Scheme first, BoundModel bound) = (setup.FirstScheme, setup.Bound);
        if (bound.Decomposition is Partition slabs)
        {
            string ranks = $"on {slabs.Peers.Count} ranks with halos of {slabs.Depth} slices";
            yield return $"{ranks}, by {first.Name}; the memory below is this rank's";
            if (setup.Plan.Multigrid is not null) yield return "slabs have no multigrid metric";
        }

        if (first != setup.Problem.Schemes[0]) yield return $"the spectral metric does not pay on this data, so {first.Name} runs";
        yield return "steps: " + setup.Steps switch
        {
            { Fixed: { } steps } => "fixed at " + string.Join(", ", steps.Select(Text.Of)),
            { Modulus: > 0 } when first is not PrimalMetricScheme =>
                "scaled from the data, then shortened on the schedule for a strongly convex f",
            _ => "scaled from the data, then balanced at restarts",
        };

        if (setup.Engine.Tiling is not null) yield return "where few tiles hold the gap, iterations run only on those and their neighbours";
        if (setup.Repairs(first)) yield return "bound: from duals that are repaired in the solver's own loops, if f gives none";
        if (setup.Plan.Survey.Range is { } range)
        {
            yield return $"bound: from a solution known to lie between {Text.Of(bound[range.Lower])} and {Text.Of(bound[range.Upper])}";
        }
    }

    private static IEnumerable<string> Iteration(IBoundProblem problem, Scheme first)
    {
        (Routine iterate, IEngine engine) = (first.Iterate, problem.Engine);
        int stages = iterate.AllSteps.OfType<Stage>().Count();
        int lanes = engine.LanesOf(iterate);
        if (lanes == 0)
        {
            yield return $"interpreted: an iteration has {stages} stages";
        }
        else
        {
            int loops = problem.Plan.Schedule.LoopsOf(iterate).Count();
            string sharing = iterate.IsPipelined ? $", and up to {engine.DepthOf(iterate)} iterations share one pass over memory" : "";
            yield return $"generated: the {stages} stages of an iteration are fused into {loops} loops of {lanes} lanes{sharing}";
        }

        foreach (Call call in iterate.AllSteps.OfType<Call>()) yield return "  whole-array call: " + call.Note;
        foreach (string solver in engine.Calls.Solvers) yield return "  linear solves by " + solver;
    }
}
