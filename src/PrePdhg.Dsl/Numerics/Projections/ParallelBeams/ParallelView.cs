using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Projections.ParallelBeams;

/// <summary>
/// The rays of a view, in the image or its transpose, where they move by at most a column in each row. They are numbered from the left.
/// In a row, ray n covers <see cref="Width"/> from Start + n · Spacing + row · Step. All are in fixed point, so that a product and its
/// adjoint find the very same overlaps with the pixels.
/// </summary>
/// <typeparam name="T">The precision, whose lanes must hold a position within a window.</typeparam>
internal readonly struct ParallelView<T>
{
    // A view whose rays drift less than this across the image is level: rounding could move a whole ray to the next column.
    private const double LevelDrift = 1e-3;

    // In rows.
    private const double CrossingError = 1e-3;

    private readonly double columnsPerOffset;
    private readonly double slope;

    /// <param name="scan">Its scan.</param>
    /// <param name="index">Its number there.</param>
    /// <param name="firstRay">The first ray of the detector that can meet the image.</param>
    /// <param name="rays">How many can.</param>
    public ParallelView(ScanGeometry scan, int index, int firstRay, int rays)
    {
        ScanLine line = scan.LineOf(index, firstRay);
        (double sin, double cos) = (line.DirectionX, -line.DirectionY);
        Index = index;
        IsTransposed = Math.Abs(sin) > Math.Abs(cos);
        columnsPerOffset = IsTransposed ? -1 / sin : 1 / cos;
        slope = IsTransposed ? cos / sin : sin / cos;
        if (Math.Abs(slope) * Bundle.One <= 0.5) slope = 0;

        Direction = Math.Sign(columnsPerOffset);
        LeftmostRay = Direction > 0 ? firstRay : firstRay + rays - 1;
        Spacing = Fixed(Math.Abs(columnsPerOffset) * scan.Detector.Pitch);
        Step = Math.Sign(slope) * Math.Max(Fixed(Math.Abs(slope)), 1);
        Width = Math.Max(Math.Abs(Step), 1);
        LengthPerOverlap = double.Hypot(1, slope) / Width;

        // Anchored in the middle, where the rounding of spacing and step adds up least.
        long middle = Fixed(ColumnAt(scan, rays / 2, scan.Size / 2.0));
        Start = middle - (rays / 2 * Spacing) - (Step * scan.Size / 2) + Math.Min(Step, 0);
    }

    public static int FractionBits
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(float) ? 27 : Bundle.FractionBits;
    }

    /// <summary>The width of a pixel.</summary>
    public static long One
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 1L << FractionBits;
    }

    public int Index { get; }

    public bool IsTransposed { get; }

    /// <summary>The detector's number for ray 0.</summary>
    public int LeftmostRay { get; }

    /// <summary>What the detector's numbers change by from left to right.</summary>
    public int Direction { get; }

    public long Start { get; }

    public long Spacing { get; }

    public long Step { get; }

    public long Width { get; }

    /// <summary>What turns a ray's overlap with a pixel into its length there.</summary>
    public double LengthPerOverlap { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long LeftEdge(long ray, long row) => Start + (ray * Spacing) + (row * Step);

    /// <summary>Whether fixed point leaves each ray of a level view in its column, and one that changes its column in that row.</summary>
    public bool KeepsColumns(ScanGeometry scan, int rays)
    {
        if (Math.Abs(slope) * scan.Size > LevelDrift) return true;
        for (int ray = 0; ray < rays; ray++)
        {
            double top = ColumnAt(scan, ray, 0);
            double left = Math.Floor(Math.Min(top, ColumnAt(scan, ray, scan.Size)));
            double right = Math.Floor(Math.Max(top, ColumnAt(scan, ray, scan.Size)));
            long fixedTop = LeftEdge(ray, 0) - Math.Min(Step, 0);
            bool agrees = left == right
                ? fixedTop >> FractionBits == left && (fixedTop + (scan.Size * Step)) >> FractionBits == left
                : Math.Abs(((right - top) / slope) - ((double)(Fixed(right) - fixedTop) / Step)) <= CrossingError;
            if (!agrees) return false;
        }

        return true;
    }

    private static long Fixed(double columns) => (long)Math.Round(columns * One);

    private double ColumnAt(ScanGeometry scan, int ray, double row)
    {
        double half = scan.Size / 2.0;
        return (scan.Detector.OffsetOf(LeftmostRay + (Direction * ray)) * columnsPerOffset) + half + ((row - half) * slope);
    }
}
