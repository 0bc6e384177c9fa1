using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Fused;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Memory;

/// <summary>Counts the single rows that generated loops keep beside their planes.</summary>
internal static class RowScratch
{
    /// <summary>A worker takes half as much again as its rings need.</summary>
    private const double RingRoom = 1.5;

    /// <summary>The cell rows of a volume's ring.</summary>
    private const int UsualStripRows = 24;

    public static double BytesOf<T>(Domain domain, Grid grid, Schedule schedule, Routine[] routines)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Loop[] loops = [.. routines.Intersect(schedule.Routines).SelectMany(schedule.LoopsOf).Where(loop => loop.Domain == domain)];
        if (loops.Length == 0) return 0;

        var layout = Layout<T>.For(domain, grid, schedule);
        int masks = loops.SelectMany(loop => loop.Masks)
            .Select(mask => layout.CellsFitting(mask.Low.X, mask.High.X))
            .Append((0, 0)).Distinct().Count();
        int RingsOf(Routine routine) => Uses.Planes(routine).Count(plane => layout.KeepsInRing(routine, plane));
        double rings = routines.Where(routine => routine.SoleDomain == domain).Sum(RingsOf);
        double ringRows = layout.IsVolume ? UsualStripRows * (double)layout.MinorPeriod * layout.Major : 1;
        double ownRows = layout.Folding is null ? 1 + Math.Floor(RingRoom * rings * ringRows) : 0;
        return (((double)masks * layout.MaskLength) + (ownRows * layout.RowLength)) * Unsafe.SizeOf<T>();
    }
}
