using System.Globalization;

namespace PrePdhg.Models;

/// <summary>The costs of a two-colour segmentation.</summary>
public static class SegmentationCosts
{
    /// <summary>
    /// unary = α(‖I − foreground‖² − ‖I − background‖²) and edges = exp(−β Σ over channels of |∇I|), for <see cref="Problems.Segment"/>.
    /// </summary>
    /// <param name="image">I, of shape [channels, rows, columns].</param>
    /// <param name="foreground">One value for each channel.</param>
    /// <param name="background">One value for each channel.</param>
    /// <param name="alpha">The weight of the colours against the length of the boundary.</param>
    /// <param name="beta">How much cheaper the boundary is along an edge.</param>
    public static (Tensor<double> Unary, Tensor<double> Edges) Of(
        Tensor<double> image,
        ReadOnlySpan<double> foreground,
        ReadOnlySpan<double> background,
        double alpha = 0.5,
        double beta = 10)
    {
        ArgumentNullException.ThrowIfNull(image);
        if (image.Rank != 3 || image.Lengths[0] != foreground.Length || background.Length != foreground.Length)
        {
            throw new ArgumentException(
                $"The image has shape [{string.Join(", ", image.Lengths.ToArray())}] and the colours have {foreground.Length} and {background.Length} channels; it must be [channels, rows, columns].",
                nameof(image));
        }

        RequireWeight(alpha, nameof(alpha));
        RequireWeight(beta, nameof(beta));
        int rows = (int)image.Lengths[1];
        int columns = (int)image.Lengths[2];
        int size = rows * columns;
        double[] pixels =
            GC.AllocateUninitializedArray<double>(foreground.Length * size), unary = new double[size], edges = new double[2 * size];
        image.FlattenTo(pixels);
        for (int channel = 0; channel < foreground.Length; channel++)
        {
            AddChannel(
                pixels.AsSpan(channel * size, size),
                columns,
                2 * alpha * (background[channel] - foreground[channel]),
                (foreground[channel] + background[channel]) / 2,
                unary,
                edges);
        }

        TensorPrimitives.Multiply<double>(edges, -beta, edges);
        TensorPrimitives.Exp<double>(edges, edges);
        return (Tensor.Create(unary, [rows, columns]), Tensor.Create(edges, [2, rows, columns]));
    }

    private static void RequireWeight(double value, string name)
    {
        if (!(value >= 0 && double.IsFinite(value)))
        {
            throw new ArgumentOutOfRangeException(
                name, $"{name} is {value.ToString(CultureInfo.InvariantCulture)}; it must be finite and not negative.");
        }
    }

    // The difference of the two squares is linear in the pixel.
    private static void AddChannel(
        ReadOnlySpan<double> pixels, int columns, double slope, double middle, Span<double> unary, Span<double> contrast)
    {
        for (int start = 0; start < pixels.Length; start += columns)
        {
            for (int i = start; i < start + columns; i++)
            {
                unary[i] += slope * (pixels[i] - middle);
                if (i + columns < pixels.Length) contrast[i] += Math.Abs(pixels[i + columns] - pixels[i]);
                if (i + 1 < start + columns) contrast[pixels.Length + i] += Math.Abs(pixels[i + 1] - pixels[i]);
            }
        }
    }
}
