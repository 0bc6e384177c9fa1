using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Generators.Passes;

/// <summary>
/// Drops stores that are overwritten in the same loop, and stores to scratch that nothing later reads from memory,
/// then the arithmetic that only they needed. The last colour of the last sweep, for one, never updates v.
/// </summary>
internal static class DeadCode
{
    /// <summary>What a routine's later steps still read: planes with a place in the cell, or with none for all of it.</summary>
    public sealed class Reads : HashSet<(Plane Plane, Offset? Residue)>;

    /// <summary>Cleans the versions of one loop in step, and adds what they read to <paramref name="later"/>.</summary>
    public static void Run(LoopCode[] versions, Reads later)
    {
        Offset period = versions[0].Loop.Domain.Period;
        var overwritten = new HashSet<(Plane, Offset)>();
        HashSet<Expr>[] live = Array.ConvertAll(versions, _ => new HashSet<Expr>());
        for (int b = versions[0].Blocks.Length - 1; b >= 0; b--)
        {
            Interruption.Check();
            bool IsDead(Store store) => overwritten.Contains((store.Plane, store.Offset))
                || (store.Plane.Field.Lifetime == Lifetime.Scratch
                    && !later.Contains((store.Plane, null))
                    && !later.Contains((store.Plane, store.Offset.Modulo(period))));

            Store[] all = [.. versions[0].Blocks[b].Stores];
            foreach (LoopCode version in versions) version.Blocks[b].Stores.RemoveAll(IsDead);
            overwritten.UnionWith(all.Select(store => (store.Plane, store.Offset)));
            for (int v = 0; v < versions.Length; v++)
            {
                Block block = versions[v].Blocks[b];
                foreach (Expr value in block.Stores.Select(store => store.Value).Concat(block.Tallies.Select(tally => tally.Value)))
                {
                    value.Collect([], live[v]);
                }

                block.Values.RemoveAll(value => !live[v].Contains(value));
                foreach (Expr load in block.Loads.Where(live[v].Contains)) later.Add(((Plane)load.Target!, load.Offset.Modulo(period)));
            }
        }
    }
}
