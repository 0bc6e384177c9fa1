using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Projections;

/// <summary>A line through a square image, in pixel coordinates: u runs right and v runs down, both from 0 to the size.</summary>
internal readonly struct Ray
{
    // Rounding lets a ray through a pixel's corner graze the neighbours by about this much at most.
    private const double Sliver = 1e-10;

    // A smaller tilt moves the ray by less than rounding does over the whole image.
    public const double NoTilt = 1e-17;

    private readonly int size;
    private readonly double u, v, du, dv;

    // Distances from (u, v) at which the ray enters and leaves the image.
    private readonly double enter, leave;

    public Ray(int size, ScanLine line)
    {
        (double x, double y, double dx, double dy) = line;
        this.size = size;
        (u, v) = (x + size / 2.0, size / 2.0 - y);

        // Always heading down makes the pixels come out in rising order.
        (du, dv) = dy > 0 ? (-dx, dy) : (dx, -dy);
        if (Math.Abs(du) < NoTilt) du = 0;
        if (dv < NoTilt) dv = 0;
        (double enterU, double leaveU) = Inside(u, du, size);
        (double enterV, double leaveV) = Inside(v, dv, size);
        enter = Math.Max(enterU, enterV);
        leave = Math.Min(leaveU, leaveV);
    }

    /// <summary>A close upper bound on the number of pixels crossed.</summary>
    public int MostPixels => leave > enter ? (int)((leave - enter) * (Math.Abs(du) + dv)) + 4 : 0;

    /// <summary>Writes the pixels crossed, in rising order, with the length in each, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Trace(Span<int> pixels, Span<double> lengths)
    {
        if (leave <= enter) return 0;
        if (dv == 0) return TraceLevel(pixels, lengths);

        // Every full crossing of a pixel gets the very same number, which a kernel need store only once.
        double perRow = 1 / dv, perColumn = 1 / Math.Abs(du), slope = du / dv;
        bool steep = perRow <= perColumn;
        int firstRow = Math.Max((int)(v + enter * dv) - 1, 0), lastRow = Math.Min((int)(v + leave * dv) + 1, size - 1);
        int count = 0;
        for (int row = firstRow; row <= lastRow; row++)
        {
            double top = u + (row - v) * slope, bottom = u + (row + 1 - v) * slope;
            (double left, double right) = slope < 0 ? (bottom, top) : (top, bottom);
            if (right < 0 || left >= size) continue;
            int column = (int)double.MaxNative(left, 0);
            if (left >= 0 && right <= column + 1)
            {
                pixels[count] = row * size + column;
                lengths[count++] = perRow;
                continue;
            }

            // A steep ray's width in a row is mostly rounding error, so its pixels share out the row's known length.
            double perWidth = steep ? perRow / (right - left) : perColumn;
            for (; column < size && column < right; column++)
            {
                double length = (double.MinNative(right, column + 1) - double.MaxNative(left, column)) * perWidth;
                if (length < Sliver) continue;
                pixels[count] = row * size + column;
                lengths[count++] = length;
            }
        }

        return count;
    }

    private static (double Enter, double Leave) Inside(double position, double direction, int size)
    {
        if (direction == 0) return position >= 0 && position < size ? (double.NegativeInfinity, double.PositiveInfinity) : (0, 0);
        double near = -position / direction, far = (size - position) / direction;
        return direction > 0 ? (near, far) : (far, near);
    }

    private int TraceLevel(Span<int> pixels, Span<double> lengths)
    {
        for (int column = 0; column < size; column++) pixels[column] = (int)v * size + column;
        lengths[..size].Fill(1);
        return size;
    }
}
