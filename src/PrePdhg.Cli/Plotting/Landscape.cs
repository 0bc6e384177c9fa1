using System.Numerics;
using PrePdhg.IO;
using PrePdhg.IO.Files;
using PrePdhg.IO.Plotting;

namespace PrePdhg.Cli.Plotting;

/// <summary>The demo's picture: a sunset over hills and a lake with a sailing boat.</summary>
internal static class Landscape
{
    private const float Shore = 0.68f;

    private static readonly Vector2 Sun = new(1.05f, 0.33f);
    private static readonly Vector3 Zenith = Canvas.Colour(0x3B4F91), Horizon = Canvas.Colour(0xFFB074), SunColour = Canvas.Colour(0xFFF1C2);
    private static readonly Vector3 Water = Canvas.Colour(0x27507F), Sail = Canvas.Colour(0xFBF6EA), Hull = Canvas.Colour(0x8F2D2D);
    private static readonly Vector3[] Ridges = Array.ConvertAll([0xB5708C, 0x70528A, 0x33365F], Canvas.Colour);

    public static NumericArray Draw(int height, int width)
    {
        double[] values = new double[3 * height * width];
        float pixel = 1f / height;
        for (int index = 0; index < height * width; index++)
        {
            Vector3 colour = At(new Vector2(index % width, index / width) * pixel, pixel);
            for (int channel = 0; channel < 3; channel++)
            {
                values[(channel * height * width) + index] = Math.Round(255 * colour[channel]) / 255;
            }
        }

        return new NumericArray(values, [3, height, width], SampleFormat.UInt8, IsColour: true);
    }

    private static Vector3 At(Vector2 point, float pixel)
    {
        float depth = point.Y - Shore;
        Vector3 colour = depth < 0
            ? Land(point, pixel)
            : Vector3.Lerp(
                Land(new(point.X + (0.05f * depth * MathF.Sin(110 * depth)), Shore - (1.5f * depth)), pixel), Water, 0.3f + depth);

        (float x, float y) = (point.X - 0.45f, point.Y - 0.87f);
        colour = Cover(colour, Sail, Math.Min(Math.Min(x - 0.005f, -0.012f - y), (0.5f * (y + 0.24f)) - x), pixel);
        colour = Cover(colour, Sail, Math.Min(Math.Min(-0.005f - x, -0.012f - y), (0.45f * (y + 0.19f)) + x), pixel);
        return Cover(colour, Hull, Math.Min(Math.Min(y, 0.04f - y), 0.13f - y - Math.Abs(x - 0.015f)), pixel);
    }

    private static Vector3 Land(Vector2 point, float pixel)
    {
        Vector3 colour = Vector3.Lerp(Zenith, Horizon, Math.Clamp(point.Y / 0.45f, 0, 1));
        colour = Cover(colour, SunColour, 0.11f - Vector2.Distance(point, Sun), pixel);
        for (int ridge = 0; ridge < Ridges.Length; ridge++)
        {
            float crest = 0.42f
                + (0.09f * ridge)
                + (0.05f * MathF.Sin(((4 + ridge) * point.X) + (2.6f * ridge) + 3))
                + (0.018f * MathF.Sin((13 * point.X) + (4 * ridge)));
            colour = Cover(colour, Ridges[ridge], point.Y - crest, pixel);
        }

        return colour;
    }

    /// <summary>Paints where the depth inside a shape is positive, with an edge one pixel wide.</summary>
    private static Vector3 Cover(Vector3 under, Vector3 over, float inside, float pixel) =>
        Vector3.Lerp(under, over, Math.Clamp(0.5f + (inside / pixel), 0, 1));
}
