using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Distributed;

namespace PrePdhg.Binding;

/// <summary>Refuses what slabs cannot do.</summary>
internal static class Locality
{
    public static ArgumentException Refusal(string subject, string cause) => new($"{subject} cannot be distributed: {cause}.");

    /// <summary>It needs no shapes, which a block that spans the slabs would not fit.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="arguments">Its data.</param>
    /// <param name="axes">The axis that is cut, counted from the end.</param>
    public static void Require(Plan plan, ArgumentValues arguments, int axes)
    {
        foreach (Coupling term in plan.Model.Terms)
        {
            foreach (Linear part in term.Map.Expression.Parts) RequireWithin(part, term.Map, arguments, axes);
        }

        IEnumerable<Routine> routines = plan.RoutinesOf(plan.Reserves.FirstOrDefault() ?? Scheme.LastResortOf(plan.Schemes));
        if (SlabPlan.CallsOf(routines).OfType<FunctionQuery>().FirstOrDefault() is { } query)
        {
            throw Refusal(query.Atom.Node.Name, "it needs more of the whole array than sums");
        }
    }

    private static void RequireWithin(Linear part, LinearMap map, ArgumentValues arguments, int axes)
    {
        if (part is Stacked stacked) throw Refusal(stacked.Node.Name, "their arguments lie end to end, and not in slices");
        if (part is Opaque opaque && !(((IOperatorHalf)opaque.Block).AxesOf(new OperatorData(opaque, arguments, [])) < axes))
        {
            throw Refusal(opaque.Node.Name, "it does not act on each slice alone");
        }

        if (part is not Stenciled { Stencil: var stencil }) return;
        if (stencil.Rank > axes)
        {
            string remedy = "the slabs must be cut along the first of those or an earlier one";
            throw Refusal($"The operator {stencil.Name}", $"it acts along the last {stencil.Rank} axes, and {remedy}");
        }

        if (stencil.Rank == axes && map.Expression.Parts.OfType<Opaque>().FirstOrDefault() is { } whole)
        {
            throw Refusal(whole.Node.Name, $"it is in one term with {stencil.Name}, which crosses slices");
        }
    }
}
