using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Generators.Passes;

/// <summary>
/// Lays a loop's stages end to end, and hands each value that one stores straight to those that load it:
/// <c>v[0] = a; b = v[0] + v[1]</c> becomes <c>v[0] = a; b = a + v[1]</c>. Equal values are computed once.
/// </summary>
internal static class Forwarding
{
    public static LoopCode Run(Loop loop, bool keepMasks)
    {
        var stored = new Dictionary<Expr, Expr>();
        var seen = new HashSet<Expr>();
        return new LoopCode(loop, keepMasks, Array.ConvertAll(loop.Placements, placement =>
        {
            var done = new Dictionary<Expr, Expr>();
            var loads = new HashSet<Expr>();
            Expr Fetch(Expr load)
            {
                if (stored.TryGetValue(load, out Expr? known)) return known;
                loads.Add(load);
                return load;
            }

            Expr Place(Expr value) => value.Rewrite(
                (node, operands) => node.Op switch
                {
                    Op.Load => Fetch(Expr.Load((Plane)node.Target!, node.Offset + placement.At)),
                    Op.Masked => keepMasks ? node.Copy(operands, node.Reach.Shifted(placement.At)) : operands[0],

                    // Simplifying would merge masks into ones that the loop was not given.
                    _ => keepMasks ? node.Copy(operands, node.Reach) : null,
                },
                done);

            var block = new Block(
                Describe(placement, loop.IsRolled),
                [],
                [.. placement.Stage.Stores.Select(store => new Store(store.Plane, store.Offset + placement.At, Place(store.Value)))],
                [.. placement.Stage.Tallies.Select(tally => tally with { Value = Place(tally.Value) })],
                placement.At)
            { Loads = loads };
            foreach (Expr value in block.Stores.Select(store => store.Value).Concat(block.Tallies.Select(tally => tally.Value)))
            {
                value.Collect(block.Values, seen);
            }

            foreach (Store store in block.Stores) stored[Expr.Load(store.Plane, store.Offset)] = store.Value;
            return block;
        }));
    }

    // A rolled body serves every point and colour, so it names none.
    private static string Describe(Placement placement, bool isRolled)
    {
        (Stage stage, Offset at) = placement;
        if (isRolled) return stage.Note;
        string note = stage.Colour is null ? stage.Note : $"{stage.Colour}: {stage.Note}";
        if (stage.Domain.Period == Offset.One && at == default) return note;

        IEnumerable<string> place = at.LastAxes(stage.Domain.Rank).Select(Emit.Literals.Of);
        return $"At ({string.Join(", ", place)}): {note}";
    }
}
