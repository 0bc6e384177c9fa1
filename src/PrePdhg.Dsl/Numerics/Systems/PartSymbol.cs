using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Systems;

/// <summary>
/// A majorant in a filter's layout, as its highest level times values up to 1. One that need not be exact is rounded up to floats.
/// </summary>
internal sealed class PartSymbol<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[]? exactValues;
    private readonly float[]? roundedValues;

    public PartSymbol(Majorant majorant, BasisFilter<T> filter, bool isExact)
    {
        Level = majorant.Level;
        if (majorant.Response is null) return;

        // Rounding leaves an eigenvalue of zero on either side of it.
        double[] symbol = filter.SymbolOf(majorant.Response);
        TensorPrimitives.Max(symbol, 0, symbol);
        double highest = TensorPrimitives.Max<double>(symbol);
        if (highest > 0) TensorPrimitives.Multiply(symbol, 1 / highest, symbol);
        Level *= isExact ? highest : highest * (1 + (2 * Limits.SingleEpsilon));
        if (isExact) TensorPrimitives.ConvertTruncating<double, T>(symbol, exactValues = new T[symbol.Length]);
        else TensorPrimitives.ConvertTruncating<double, float>(symbol, roundedValues = new float[symbol.Length]);
    }

    public double Level { get; }

    /// <summary>Whether it has its level at all frequencies.</summary>
    public bool IsFlat => exactValues is null && roundedValues is null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(T[] sum, double weight)
    {
        T factor = T.CreateTruncating(weight * Level);
        if (IsFlat) TensorPrimitives.Add(sum, factor, sum);
        if (exactValues is not null) TensorPrimitives.MultiplyAdd<T>(exactValues, factor, sum, sum);
        if (roundedValues is not { } values) return;
        for (int k = 0; k < values.Length; k++) sum[k] += factor * T.CreateTruncating(values[k]);
    }
}
