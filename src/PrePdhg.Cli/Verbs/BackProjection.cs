using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Cli.Running;

namespace PrePdhg.Cli.Verbs;

/// <summary>Filtered back-projection as a start. It is scaled to fit the data, which stands in for the weights of each geometry.</summary>
internal static class BackProjection
{
    public static Start StartOf(ScanGeometry geometry, Tensor<double> sinogram)
    {
        LinearOperator project = Operators.Projection(geometry);
        Tensor<double> image = project.Adjoint.Apply(Filtered(sinogram));
        ReadOnlySpan<double> seen = Tensors.Entries(project.Apply(image));
        double scale = Dot(seen, Tensors.Entries(sinogram)) / Dot(seen, seen);
        if (!double.IsFinite(scale)) return Start.Data;

        TensorPrimitives.Multiply(Tensors.Entries(image), scale, Tensors.Entries(image));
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
