using System.Numerics;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Engines.Fused;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Solving;

/// <summary>Writes what <see cref="Solver{T}.Explain"/> returns.</summary>
internal static class Explanation
{
    public static string Of<T>(Setup<T> setup)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Plan plan = setup.Plan;
        Routine iterate = setup.FirstScheme.Iterate;
        List<string> lines = [.. plan.Describe()];
        lines.Insert(1, "over " + string.Join(", ", plan.Model.X.Select(x => $"{x.Name} of shape {Text.Of(setup.Bound.WholeShapeOf(x.Space))}")) + $" in {(setup.Bound.Precision.IsSingle ? "single" : "double")} precision");
        if (setup.Bound.Partition is { } slabs) lines.Add($"on {slabs.Peers.Count} ranks with halos of {slabs.Depth} slices, by {setup.FirstScheme.Name}; the memory below is this rank's");
        else if (setup.FirstScheme != plan.Schemes[0]) lines.Add($"the spectral metric does not pay on this data, so {setup.FirstScheme.Name} runs");
        lines.Add(setup.Steps switch
        {
            { Fixed: { } steps } => "steps: fixed at " + string.Join(", ", steps.Select(Text.Of)),
            { Modulus: > 0 } when setup.FirstScheme is not SpectralScheme => "steps: scaled from the data, then shortened on the schedule for a strongly convex f",
            _ => "steps: scaled from the data, then balanced at restarts",
        });
        if (setup.CanFactor) lines.Add("if that is slow: ADMM with a penalty for each row and a factored metric, because the problem is small");
        if (setup.Chain is not null) lines.Add("before all that: an exact solve by dynamic programming, because the problem is a chain of piecewise quadratic entries");
        lines.AddRange(setup.Problem.Matrices?.Describe() ?? []);
        if (setup.Engine.Tiling is not null) lines.Add("where few tiles hold the gap, iterations run only on those and their neighbours");
        if (plan.Survey.Range is { } range) lines.Add($"bound: from a solution known to lie between {Text.Of(setup.Bound[range.Lower])} and {Text.Of(setup.Bound[range.Upper])}");

        int stages = iterate.AllSteps.OfType<Stage>().Count();
        lines.Add(setup.Engine is FusedEngine<T> fused
            ? $"generated: the {stages} stages of an iteration are fused into {plan.Schedule.LoopsOf(iterate).Count()} loops of {fused.LanesOf(iterate)} lanes"
                + (iterate.IsPipelined ? $", and up to {fused.DepthOf(iterate)} iterations share one pass over memory" : "")
            : $"interpreted: an iteration has {stages} stages");
        lines.AddRange(iterate.AllSteps.OfType<Call>().Select(call => "  whole-array call: " + call.Note));
        lines.AddRange(setup.Engine.Calls.Solvers.Select(solver => "  linear solves by " + solver));
        lines.Add("memory: " + Text.Bytes(setup.Bytes));
        lines.AddRange(setup.Warnings.Select(warning => "warning: " + warning));
        return string.Join(Environment.NewLine, lines);
    }
}
