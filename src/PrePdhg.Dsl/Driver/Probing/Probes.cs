using System.Numerics.Tensors;
using PrePdhg.Binding;

namespace PrePdhg.Driver.Probing;

/// <summary>What the probes of functions and operators share.</summary>
internal static class Probes
{
    public static FunctionProbe<double> Of(ConvexFunction function, ReadOnlySpan<nint> lengths) => new(Problem.Over(lengths).F(function));

    public static double[] Flat(Tensor<double> tensor) => DataArray.Of(tensor).Dense().ToArray<double>();

    public static void RequireMemory(double bytes)
    {
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > available) throw new InsufficientMemoryException($"Arrays of this shape need {Text.Bytes(bytes)} of memory, and {Text.Bytes(available)} are available.");
    }
}
