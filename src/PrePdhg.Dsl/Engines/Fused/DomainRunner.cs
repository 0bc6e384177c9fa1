using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Engines.Tiles;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Fused;

/// <summary>
/// A domain's workers. It runs single loops whose rows are independent, in pieces that the size of the grid alone decides.
/// </summary>
internal sealed unsafe class DomainRunner<T> : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PointsPerPiece = 1 << 14;
    private const int MostPieces = 32;

    private readonly int mostPieces, mostStreams, mostMasks;
    private BoundLoop<T> loop = null!;
    private double* scalars;
    private Region? region;
    private int pieces, unit, units;

    public DomainRunner(Layout<T> layout, Loop[] loops, int restStreams, Collector collector)
    {
        Layout = layout;
        mostPieces = Math.Clamp(layout.Grid.Points / PointsPerPiece, 1, MostPieces);
        mostStreams = loops.Select(each => each.Streams.Count + each.Prefetches).Append(restStreams).Max();
        mostMasks = loops.Select(each => each.Masks.Count).DefaultIfEmpty().Max();
        Collector = collector;
    }

    public Layout<T> Layout { get; }

    public Collector Collector { get; }

    public List<Worker<T>> Workers { get; } = [];

    public void EnsureWorkers(int threads)
    {
        while (Workers.Count < threads) Workers.Add(new Worker<T>(Layout, mostStreams, mostMasks) { Tallies = Collector.NewTallies() });
    }

    /// <summary>The scalars must be pinned.</summary>
    public void Run(BoundLoop<T> single, Span<double> numbers, Region? where, Engine<T> engine)
    {
        loop = single;
        region = where;

        // Chunks that depend on each other stay with the rest of their row.
        unit = Layout.Folding is null || single.Loop.HasIndependentColumns ? 1 : Layout.Steps;
        units = Layout.Walks * Layout.Steps / unit * Layout.MinorCells;
        pieces = Math.Min(units, mostPieces);
        scalars = (double*)Unsafe.AsPointer(ref numbers[0]);
        Collector.Expect(single.Loop.Totals);
        EnsureWorkers(pieces > 1 ? engine.Team.Size : 1);
        engine.Team.Run(this, pieces);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int piece, int thread)
    {
        Worker<T> worker = Workers[thread];
        worker.Scalars = scalars;
        worker.Region = region;
        int steps = Layout.Steps;
        int minorCells = Layout.MinorCells;
        int stop = (int)((long)units * (piece + 1) / pieces) * unit;
        for (int row = (int)((long)units * piece / pieces) * unit; row < stop; row++)
        {
            loop.Run(worker, row / minorCells / steps, row / minorCells % steps, row % minorCells, loop.Origins, []);
        }
    }
}
