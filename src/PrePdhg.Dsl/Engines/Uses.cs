using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Engines;

/// <summary>Which planes and scalars a routine touches.</summary>
internal static class Uses
{
    private static readonly ConditionalWeakTable<Routine, HashSet<object?>> Known = [];
    private static readonly ConditionalWeakTable<Stage, Plane[]> KnownLoads = [];

    public static IEnumerable<Plane> Planes(Routine routine) => Known.GetValue(routine, Leaves).OfType<Plane>();

    public static IEnumerable<Scalar> Scalars(Routine routine) => Known.GetValue(routine, Leaves).OfType<Scalar>();

    public static Plane[] Loads(Stage stage) =>
        KnownLoads.GetValue(stage, each => [.. each.Nodes().Select(node => node.Target).OfType<Plane>()]);

    private static HashSet<object?> Leaves(Routine routine)
    {
        HashSet<object?> leaves = [];
        List<Expr> nodes = [];
        HashSet<Expr> seen = [];
        foreach (Step step in routine.AllSteps)
        {
            if (step is Call call)
            {
                foreach (Field field in call.Inputs.Concat(call.Outputs)) leaves.UnionWith(field.Planes);
                foreach (Expr number in call.Numbers) number.Collect(nodes, seen);
            }

            if ((step is Call { Operation: MatrixSweep sweep } ? sweep.Update : step) is not Stage stage) continue;
            nodes.AddRange(stage.Nodes());
            foreach (Store store in stage.Stores) leaves.Add(store.Plane);
        }

        foreach (Expr node in nodes) leaves.Add(node.Target);
        return leaves;
    }
}
