using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Cli.Running;

namespace PrePdhg.Cli.Verbs;

/// <summary>Filtered back-projection as a start. It is scaled to fit the data, which stands in for the weights of each geometry.</summary>
internal static class BackProjection
{
    /// <param name="geometry">The scan.</param>
    /// <param name="sinogram">The data.</param>
    /// <param name="parts">
    /// How many equal parts are scaled each on its own. Ranks take slices, so that the start does not depend on their number.
    /// </param>
    public static Start StartOf(ScanGeometry geometry, Tensor<double> sinogram, int parts)
    {
        LinearOperator project = Operators.Projection(geometry);
        Tensor<double> image = project.Adjoint.Apply(Filtered(sinogram));
        Tensor<double> projected = project.Apply(image);
        for (int part = 0; part < parts; part++)
        {
            Span<double> PartOf(Tensor<double> whole) =>
                Tensors.Entries(whole).Slice((int)whole.FlattenedLength / parts * part, (int)whole.FlattenedLength / parts);
            double scale = Dot(PartOf(projected), PartOf(sinogram)) / Dot(PartOf(projected), PartOf(projected));
            TensorPrimitives.Multiply(PartOf(image), double.IsFinite(scale) ? scale : 0, PartOf(image));
        }

        return Start.At(image);
    }

    // The library's sum depends on where an array happens to lie, and a solve must repeat to the bit.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++) sum += a[i] * b[i];
        return sum;
    }

    private static Tensor<double> Filtered(Tensor<double> sinogram)
    {
        int rays = (int)sinogram.Lengths[^1];
        double[] kernel = [.. Enumerable.Range(1 - rays, (2 * rays) - 1).Select(Windowed)];
        ReadOnlySpan<double> values = Tensors.Entries(sinogram);
        var filtered = new double[values.Length];
        for (int index = 0; index < values.Length; index++)
        {
            int ray = index % rays;
            Span<double> view = filtered.AsSpan(index - ray, rays);
            TensorPrimitives.MultiplyAdd(kernel.AsSpan(rays - 1 - ray, rays), values[index], view, view);
        }

        return Tensor.Create(filtered, sinogram.Lengths);
    }

    // Hann's window keeps the noise out, which the solve would otherwise have to remove.
    private static double Windowed(int distance) => (Ramp(distance - 1) + (2 * Ramp(distance)) + Ramp(distance + 1)) / 4;

    private static double Ramp(int distance) => distance == 0 ? 0.25 : distance % 2 == 0 ? 0 : -1 / Math.Pow(Math.PI * distance, 2);
}
