using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Multigrid;

/// <summary>
/// The two halves of a V-cycle on one level. Each runs down or up a band once: the residual and its restriction trail the
/// smoother by a few rows, and the interpolation leads it.
/// </summary>
internal sealed unsafe class LevelPasses<T>(Engine<T> engine, Level<T> level, int reach) : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LevelGrid grid = level.Grid;
    private readonly Bands bands = new(level.Grid, reach, level.Loops.Entries.Length);
    private readonly List<Worker> workers = [];
    private Plane[]? planes;
    private Phase phase;

    private enum Phase
    {
        SmoothSeparators,
        DescendBands,
        RestrictSeparators,
        ProlongSeparators,
        AscendBands,
        SmoothSeparatorsBack,
    }

    /// <summary>The next level and the interpolation from it; none if smoothing alone is exact.</summary>
    public (Level<T> Level, Interpolation<T> P)? Next { get; init; }

    /// <summary>Smooths from zero, and leaves the restricted residual as the next level's right side.</summary>
    /// <param name="source">On the finest level, the engine's planes that hold the right side.</param>
    public void Descend(Plane[]? source) => Run(source, Phase.SmoothSeparators, Phase.DescendBands, Phase.RestrictSeparators);

    /// <summary>Adds the next level's solution, and smooths in the reverse order.</summary>
    /// <param name="target">On the finest level, the engine's planes that take the solution.</param>
    public void Ascend(Plane[]? target) => Run(target, Phase.ProlongSeparators, Phase.AscendBands, Phase.SmoothSeparatorsBack);

    public Scratch<T> ScratchOf(int thread) => workers[thread].Scratch;

    public void EnsureWorkers(int threads)
    {
        while (workers.Count < threads) workers.Add(NewWorker());
    }

    public void Run(int piece, int thread)
    {
        long units = (long)grid.Items * bands.Count;
        for (long unit = units * piece / bands.Pieces; unit < units * (piece + 1) / bands.Pieces; unit++)
        {
            (int item, int band) = ((int)(unit / bands.Count), (int)(unit % bands.Count));
            var at = new Place(workers[thread], item);
            if (phase == Phase.DescendBands) DescendBand(at, band);
            else if (phase == Phase.AscendBands) AscendBand(at, band);
            else if (band > 0) RunSeparator(at, bands.SeparatorBefore(band));
        }
    }

    private void Run(Plane[]? outside, Phase before, Phase onBands, Phase after)
    {
        planes = outside;
        EnsureWorkers(bands.Pieces > 1 ? engine.Team.Size : 1);
        foreach (Phase next in (ReadOnlySpan<Phase>)[before, onBands, after])
        {
            phase = next;
            if (next == onBands || bands.Count > 1) engine.Team.Run(this, bands.Pieces);
        }
    }

    private Worker NewWorker()
    {
        var scratch = new Scratch<T>(grid, level.Planes);
        LevelLoop<T> Bind(Routine routine)
        {
            (Loop loop, Func<LoopBody<T>> newBody) = engine.LevelLoopOf(routine);
            return new LevelLoop<T>(level, loop, newBody(), scratch);
        }

        return new Worker(scratch, Bind(level.Loops.Smooth), Next is null ? null : Bind(level.Loops.TakeResidual));
    }

    private void RunSeparator(Place at, (int First, int Stop) slabs)
    {
        if (phase == Phase.SmoothSeparators) Clear(level.Solution, grid, at.Item, (slabs.First - reach, slabs.Stop + reach));
        for (int k = 0; k < reach; k++)
        {
            if (phase == Phase.SmoothSeparators) Smooth(at, slabs.First + k);
            if (phase == Phase.RestrictSeparators) Restrict(at, slabs.First + k);
            if (phase == Phase.ProlongSeparators) Prolong(at, slabs.First + k);
            if (phase == Phase.SmoothSeparatorsBack) SmoothBack(at, slabs.Stop - 1 - k);
        }
    }

    private void DescendBand(Place at, int band)
    {
        (int first, int stop) = bands.BandOf(band);
        if (Next is var (coarse, p)) Clear(coarse.RightSide, coarse.Grid, at.Item, bands.CoarseSlabsOf(band, p.Step.Major));
        for (int slab = first - reach; slab < stop + reach; slab++)
        {
            if (slab + reach < stop) Clear(level.Solution, grid, at.Item, (slab + reach, slab + reach + 1));
            if (slab >= first && slab < stop) Smooth(at, slab);
            if (slab - reach >= first) Restrict(at, slab - reach);
        }
    }

    private void AscendBand(Place at, int band)
    {
        (int first, int stop) = bands.BandOf(band);
        for (int slab = stop - 1 + reach; slab >= first; slab--)
        {
            if (slab - reach >= first) Prolong(at, slab - reach);
            if (slab < stop) SmoothBack(at, slab);
        }
    }

    private static void Clear(RowStore<T>[] stores, LevelGrid of, int item, (int First, int Stop) slabs)
    {
        foreach (RowStore<T> store in stores) store.SpanOf(of.RowAt(item, slabs.First, 0), (slabs.Stop - slabs.First) * of.Minor).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Smooth(Place at, int slab)
    {
        int first = grid.RowAt(at.Item, slab, 0);
        for (int row = first; row < first + grid.Minor; row++)
        {
            ReadRightSide(at.Worker.Scratch, row);
            at.Worker.Smoother.Run(row);
        }
    }

    // The right side of a row is of no more use once that has been smoothed, so the solution takes its place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SmoothBack(Place at, int slab)
    {
        int first = grid.RowAt(at.Item, slab, 0);
        var buffer = new Span<T>(at.Worker.Scratch.Part, grid.Columns);
        for (int row = first + grid.Minor - 1; row >= first; row--)
        {
            ReadRightSide(at.Worker.Scratch, row);
            at.Worker.Smoother.Run(row, isReversed: true);
            for (int k = 0; k < planes?.Length; k++) engine.WriteParts(planes[k], row, PartsOf(level.Solution[k][row]), buffer);
        }
    }

    private void ReadRightSide(Scratch<T> scratch, int row)
    {
        var buffer = new Span<T>(scratch.Part, grid.Columns);
        for (int k = 0; k < planes?.Length; k++) engine.ReadParts(planes[k], row, PartsOf(scratch.RightSides[k]), buffer);
    }

    private SplitRow<T> PartsOf(T* row) => new(row, grid.Colours, grid.Pitch);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restrict(Place at, int slab)
    {
        if (Next is not var (coarse, p)) return;
        Scratch<T> scratch = at.Worker.Scratch;
        int first = grid.RowAt(at.Item, slab, 0);
        for (int row = first; row < first + grid.Minor; row++)
        {
            ReadRightSide(scratch, row);
            at.Worker.Residual!.Run(row);
            for (int k = 0; k < level.Planes; k++) p.Restrict(scratch.Residuals[k], row, coarse.RightSide[k], scratch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prolong(Place at, int slab)
    {
        if (Next is not var (coarse, p)) return;
        int first = grid.RowAt(at.Item, slab, 0);
        for (int row = first; row < first + grid.Minor; row++)
        {
            for (int k = 0; k < level.Planes; k++) p.Prolong(coarse.Solution[k], row, level.Solution[k][row], at.Worker.Scratch);
        }
    }

    private sealed record Worker(Scratch<T> Scratch, LevelLoop<T> Smoother, LevelLoop<T>? Residual);

    private readonly record struct Place(Worker Worker, int Item);
}
