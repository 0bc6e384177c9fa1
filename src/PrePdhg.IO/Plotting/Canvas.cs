using System.Numerics;
using PrePdhg.IO.Files;

namespace PrePdhg.IO.Plotting;

/// <summary>A white picture to draw on. Colours are red, green and blue in [0, 1], and pixel centres lie at whole coordinates.</summary>
internal sealed class Canvas
{
    private readonly int height;
    private readonly int width;
    private readonly double[] planes;
    private readonly float[] coverage;
    private readonly List<int> covered = [];

    public Canvas(int height, int width)
    {
        this.height = height;
        this.width = width;
        planes = new double[3 * height * width];
        coverage = new float[height * width];
        Array.Fill(planes, 1);
    }

    public static Vector3 Colour(int rgb) => new Vector3(rgb >> 16, (rgb >> 8) & 255, rgb & 255) / 255;

    public NumericArray ToArray() => new(planes, [3, height, width], SampleFormat.UInt8, IsColour: true);

    public void SetPixel(int row, int column, Vector3 colour) => Blend(row * width + column, colour, 1);

    /// <summary>Draws an anti-aliased line with round ends and joints. A single point gives a dot.</summary>
    public void Stroke(ReadOnlySpan<Vector2> points, float thickness, Vector3 colour)
    {
        Cover(points, thickness);
        Paint(colour);
    }

    /// <summary>Draws several lines as one shape.</summary>
    public void Stroke(IEnumerable<Vector2[]> lines, float thickness, Vector3 colour)
    {
        foreach (Vector2[] line in lines)
        {
            Cover(line, thickness);
        }

        Paint(colour);
    }

    // Segments are merged into one mask before painting, or their soft edges would build up at each joint.
    private void Cover(ReadOnlySpan<Vector2> points, float thickness)
    {
        for (int index = Math.Min(1, points.Length - 1); index >= 0 && index < points.Length; index++)
        {
            CoverSegment(points[Math.Max(index - 1, 0)], points[index], thickness / 2 + 0.5f);
        }
    }

    private void CoverSegment(Vector2 start, Vector2 end, float reach)
    {
        Vector2 low = Vector2.Max(Vector2.Min(start, end) - new Vector2(reach), Vector2.Zero);
        Vector2 high = Vector2.Min(Vector2.Max(start, end) + new Vector2(reach), new Vector2(width - 1, height - 1));
        Vector2 along = end - start;
        float lengthSquared = Math.Max(along.LengthSquared(), 1e-12f);
        for (int row = (int)low.Y; row <= high.Y; row++)
        {
            for (int column = (int)low.X; column <= high.X; column++)
            {
                Vector2 offset = new Vector2(column, row) - start;
                float distance = (offset - along * Math.Clamp(Vector2.Dot(offset, along) / lengthSquared, 0, 1)).Length();
                float amount = Math.Min(reach - distance, 1);
                int pixel = row * width + column;
                if (amount > coverage[pixel])
                {
                    if (coverage[pixel] == 0)
                    {
                        covered.Add(pixel);
                    }

                    coverage[pixel] = amount;
                }
            }
        }
    }

    private void Paint(Vector3 colour)
    {
        foreach (int pixel in covered)
        {
            Blend(pixel, colour, coverage[pixel]);
            coverage[pixel] = 0;
        }

        covered.Clear();
    }

    private void Blend(int pixel, Vector3 colour, double opacity)
    {
        for (int channel = 0; channel < 3; channel++)
        {
            ref double value = ref planes[channel * coverage.Length + pixel];
            value = double.Lerp(value, colour[channel], opacity);
        }
    }
}
