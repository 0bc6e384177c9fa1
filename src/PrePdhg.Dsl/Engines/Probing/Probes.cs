using System.Numerics.Tensors;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Probing;

/// <summary>What the probes of functions and operators share.</summary>
internal static class Probes
{
    public static FunctionProbe<double> Of(ConvexFunction function, ReadOnlySpan<nint> lengths) => new(Problem.Over(lengths).F(function));

    public static double[] Flat(Tensor<double> tensor) => DataArray.Of(tensor).Dense().ToArray<double>();

    public static void RequireMemory(double bytes) => FreeMemory.Require("Arrays of this shape need", bytes);
}
