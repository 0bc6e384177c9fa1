using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;
using PrePdhg.Distributed;
using PrePdhg.Engines.Tiles;

namespace PrePdhg.Engines.Fused;

/// <summary>Runs a routine's <see cref="Routine.AtRest"/> in the halo. It only copies, so it needs no generated code.</summary>
internal static class RestLoop
{
    public static BoundLoop<T> Bind<T>(Stage rest, Layout<T> layout, Func<Plane, nint> origin, Portion portion)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Offset[] points = rest.Domain.Period.Residues();
        var loop = new Loop(
            index: -1,
            Array.ConvertAll(points, point => new Placement(rest, point)),
            Tier.Edge,
            isRolled: false,
            isInPipeline: true);
        int StreamOf(Plane plane, Offset point) => loop.Streams.IndexOf(loop.StreamOf(plane, point));
        (int From, int To)[] copies =
            [.. from point in points from store in rest.Stores select (StreamOf((Plane)store.Value.Target!, point), StreamOf(store.Plane, point))];

        var code = new LoopVersions<T>((in rows, start, stop) => Copy(copies, rows, start, stop), null, Layout<T>.Narrow);
        return new BoundLoop<T>(loop, layout, origin, code) { Visits = TileState.Halo, Portion = portion };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy<T>((int From, int To)[] copies, in Rows<T> rows, nuint start, nuint stop)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach ((int from, int to) in copies)
        {
            ref T source = ref rows[from];
            ref T target = ref rows[to];
            for (nuint j = start; j < stop; j += (nuint)Vector<T>.Count) Vector.LoadUnsafe(ref source, j).StoreUnsafe(ref target, j);
        }
    }
}
