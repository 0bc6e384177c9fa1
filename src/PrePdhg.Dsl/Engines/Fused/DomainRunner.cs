using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Fused;

/// <summary>A domain's workers. It runs single loops whose rows are independent, in pieces that the size of the grid alone decides.</summary>
internal sealed unsafe class DomainRunner<T> : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PointsPerPiece = 1 << 14;
    private const int MostPieces = 32;

    private readonly int pieces, rows, mostStreams, mostMasks, totalsPitch;
    private readonly double[] partialTotals;
    private BoundLoop<T> loop = null!;
    private double* scalars;

    public DomainRunner(Layout<T> layout, Loop[] loops, int totals)
    {
        Layout = layout;
        rows = layout.Grid.Items * layout.MajorCells * layout.MinorCells;
        pieces = Math.Clamp(layout.Grid.Points / PointsPerPiece, 1, Math.Min(rows, MostPieces));
        mostStreams = loops.Select(each => each.Streams.Count + each.Prefetches).DefaultIfEmpty().Max();
        mostMasks = loops.Select(each => each.Masks.Count).DefaultIfEmpty().Max();
        totalsPitch = totals + 16;
        partialTotals = GC.AllocateArray<double>(pieces * totalsPitch, pinned: true);
    }

    public Layout<T> Layout { get; }

    public List<Worker<T>> Workers { get; } = [];

    public void EnsureWorkers(int threads)
    {
        while (Workers.Count < threads) Workers.Add(new Worker<T>(Layout, mostStreams, mostMasks));
    }

    /// <summary>The scalars must be pinned.</summary>
    public void Run(BoundLoop<T> single, Span<double> numbers, Engine<T> engine)
    {
        loop = single;
        scalars = (double*)Unsafe.AsPointer(ref numbers[0]);
        for (int piece = 0; piece < pieces; piece++) engine.Clear(single.Loop.Totals, partialTotals.AsSpan(piece * totalsPitch));
        EnsureWorkers(pieces > 1 ? engine.Team.Size : 1);
        engine.Team.Run(this, pieces);
        for (int piece = 0; piece < pieces; piece++) engine.Gather(single.Loop.Totals, partialTotals.AsSpan(piece * totalsPitch));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int piece, int thread)
    {
        Worker<T> worker = Workers[thread];
        worker.Scalars = scalars;
        worker.Totals = (double*)Unsafe.AsPointer(ref partialTotals[piece * totalsPitch]);
        int majorCells = Layout.MajorCells;
        int minorCells = Layout.MinorCells;
        for (int row = (int)((long)rows * piece / pieces); row < (long)rows * (piece + 1) / pieces; row++)
        {
            loop.Run(worker, row / minorCells / majorCells, row / minorCells % majorCells, row % minorCells, loop.Origins, []);
        }
    }
}
