using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Projections;

/// <summary>
/// A line in the one of the square's eight symmetries in which it heads down and to the right, by at most a column in each row.
/// So it meets at most two pixels of a row. Columns are in fixed point, and counted from a margin of one.
/// </summary>
/// <param name="Start">The column at the top of row 0.</param>
/// <param name="Step">What each row adds.</param>
/// <param name="FirstRow">The first row that it meets.</param>
/// <param name="StopRow">One past the last.</param>
internal readonly record struct Bundle(long Start, long Step, int FirstRow, int StopRow)
{
    /// <summary>It leaves room for twice the largest size.</summary>
    public const int FractionBits = 46;

    public const long One = 1L << FractionBits;

    /// <summary>Its length in a row.</summary>
    public double Length => double.Hypot(1, (double)Step / One);

    /// <summary>What <see cref="Overshoot"/> is multiplied by to give the share of a row's length that lies in the next column.</summary>
    public double SharePerOvershoot => 1.0 / Math.Max(Step, 1);

    /// <summary>The line through the middle row at this distance right of the centre; none if it misses the image.</summary>
    public static Bundle? Of(double offset, double slope, int size)
    {
        if (Math.Abs(offset) >= size) return null;
        long step = (long)Math.Round(slope * One);
        long start = (long)Math.Round((offset + (size / 2.0) + 1) * One) - (step * size / 2);
        long end = (size + 1) * One;
        if (start >= end || start + (size * step) < One + Math.Sign(step)) return null;

        // Whole numbers keep every row inside the margins, whatever the rounding.
        int firstRow = start >= One ? 0 : (int)((One - start) / step);
        int stopRow = step == 0 ? size : (int)Math.Min(size, ((end - start - 1) / step) + 1);
        return new Bundle(start, step, firstRow, stopRow);
    }

    /// <summary>How far the line gets into the next column, in a row that it enters at this position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Overshoot(long position, long step)
    {
        long beyond = (position & (One - 1)) + step - One;
        return beyond & ~(beyond >> 63);
    }

    public long PositionAt(int row) => Start + (row * Step);
}
