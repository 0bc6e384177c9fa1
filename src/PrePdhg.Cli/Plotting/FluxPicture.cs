using System.Numerics;
using PrePdhg.IO;
using PrePdhg.IO.Files;
using PrePdhg.IO.Plotting;

namespace PrePdhg.Cli.Plotting;

/// <summary>A transport flux as arrows, over the mass it leaves in orange and the mass it reaches in blue.</summary>
internal static class FluxPicture
{
    private const int SmallestSide = 640;
    private const int LargestSide = 1024;
    private const int ArrowSpacing = 24;
    private const float FaintestArrow = 0.03f;

    private static readonly Vector3 FromColour = Canvas.Colour(0xF08A3C);
    private static readonly Vector3 ToColour = Canvas.Colour(0x4BA3E3);
    private static readonly Vector3 ArrowColour = Canvas.Colour(0x24292F);

    /// <summary>Draws a flux of shape [2, H, W], down and then right. Small grids are enlarged and large ones reduced.</summary>
    public static NumericArray Draw(double[] flux, double[] from, double[] to, int height, int width)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(from.Length, height * width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(to.Length, from.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(flux.Length, 2 * from.Length);

        double side = Math.Max(height, width);
        double zoom = side > LargestSide ? LargestSide / side : Math.Ceiling(SmallestSide / side);
        int rows = Math.Max((int)Math.Round(height * zoom), ArrowSpacing);
        int columns = Math.Max((int)Math.Round(width * zoom), ArrowSpacing);
        var canvas = new Canvas(rows, columns);
        PaintMasses(canvas, Resample(from, width, rows, columns), Resample(to, width, rows, columns), columns);

        int latticeRows = Math.Min(rows / ArrowSpacing, height);
        int latticeColumns = Math.Min(columns / ArrowSpacing, width);
        double[] down = Resample(flux.AsSpan(0, from.Length), width, latticeRows, latticeColumns);
        double[] right = Resample(flux.AsSpan(from.Length), width, latticeRows, latticeColumns);
        DrawArrows(canvas, down, right, latticeColumns, new Vector2((float)columns / latticeColumns, (float)rows / latticeRows));
        return canvas.ToArray();
    }

    /// <summary>The mean of the finite values under each cell of another grid, so that a thin stream is not missed.</summary>
    private static double[] Resample(ReadOnlySpan<double> values, int width, int rows, int columns)
    {
        double[] means = new double[rows * columns];
        for (int cell = 0; cell < means.Length; cell++)
        {
            (int top, int bottom) = Extent(cell / columns, rows, values.Length / width);
            (int left, int right) = Extent(cell % columns, columns, width);
            for (int row = top; row < bottom; row++)
            {
                foreach (double value in values.Slice(row * width + left, right - left))
                {
                    means[cell] += double.IsFinite(value) ? value / ((bottom - top) * (right - left)) : 0;
                }
            }
        }

        return means;
    }

    private static (int Start, int End) Extent(long cell, int cells, int length)
    {
        int start = (int)(cell * length / cells);
        return (start, Math.Max((int)((cell + 1) * length / cells), start + 1));
    }

    private static void PaintMasses(Canvas canvas, double[] from, double[] to, int columns)
    {
        // Each mass has its own scale, or a concentrated one would wash out a spread one.
        (double fromPeak, double toPeak) = (from.Max(), to.Max());
        for (int pixel = 0; pixel < from.Length; pixel++)
        {
            canvas.SetPixel(pixel / columns, pixel % columns, Tint(FromColour, from[pixel], fromPeak) * Tint(ToColour, to[pixel], toPeak));
        }
    }

    private static Vector3 Tint(Vector3 colour, double mass, double peak) =>
        Vector3.Lerp(Vector3.One, colour, mass > 0 ? (float)(mass / peak) : 0);

    private static void DrawArrows(Canvas canvas, double[] down, double[] right, int columns, Vector2 cellSize)
    {
        double strongest = down.Zip(right, double.Hypot).Max();
        float longest = 0.9f * Math.Min(cellSize.X, cellSize.Y);
        for (int cell = 0; strongest > 0 && cell < down.Length; cell++)
        {
            var flow = new Vector2((float)(right[cell] / strongest), (float)(down[cell] / strongest));
            float strength = flow.Length();
            if (strength >= FaintestArrow)
            {
                // Length follows the square root, which keeps the direction of a weak flow legible.
                Vector2 centre = new Vector2(cell % columns + 0.5f, cell / columns + 0.5f) * cellSize - new Vector2(0.5f);
                DrawArrow(canvas, centre, flow / strength, longest * MathF.Sqrt(strength), 1 + 0.8f * strength);
            }
        }
    }

    private static void DrawArrow(Canvas canvas, Vector2 centre, Vector2 direction, float length, float thickness)
    {
        Vector2 tip = centre + direction * length / 2;
        Vector2 back = direction * Math.Clamp(0.33f * length, 2, 14);
        Vector2 aside = 0.5f * new Vector2(-back.Y, back.X);
        Vector2[][] strokes = [[tip - direction * length, tip], [tip - back + aside, tip, tip - back - aside]];
        canvas.Stroke(strokes, thickness, ArrowColour);
    }
}
