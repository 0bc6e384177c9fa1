using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Convolutions;

/// <summary>Periodic convolution, by FFT.</summary>
internal sealed class FourierConvolution<T> : ConvolutionOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FourierFilter<T> filter;
    private readonly T[] real;
    private readonly T[] imaginary;

    public FourierConvolution(int[] shape, ConvolutionKernel kernel)
        : base(shape, kernel)
    {
        int[] grid = shape[^kernel.Rank..];
        filter = new FourierFilter<T>(grid, Columns / Shapes.Size(grid));
        (double[] re, double[] im) = filter.SymbolOf(kernel.Wrapped(grid));
        real = re as T[] ?? Array.ConvertAll(re, T.CreateTruncating);
        imaginary = im as T[] ?? Array.ConvertAll(im, T.CreateTruncating);
    }

    /// <summary>The symbol, and a spectrum as large as the input.</summary>
    public override double Bytes => ((2.0 * real.Length) + Columns) * Unsafe.SizeOf<T>();

    public override void Apply(T[] input, T[] output, Use use, Team team) =>
        filter.Apply(input, output, real, imaginary, conjugate: use == Use.Transposed, team);

    /// <summary>One convolution that does both, if the other is periodic along the same axes or the adjoint of such a one.</summary>
    public override FlatOperator<T>? Merged(FlatOperator<T> other)
    {
        bool isPeriodicBlur = other.Traits is { IsBlur: true, IsPeriodic: true } && other.Traits.GridRank == Kernel.Rank;
        if (!isPeriodicBlur || (other as TransposedOperator<T>)?.Inner is not ConvolutionOperator<T> && other is not ConvolutionOperator<T>)
        {
            return null;
        }

        // Their joint kernel is what they make of an impulse at the origin.
        int[] grid = InputShape[^Kernel.Rank..];
        var impulse = new T[Columns];
        var response = new T[Columns];
        impulse[grid.Aggregate(0, (index, length) => (index * length) + (length / 2))] = T.One;
        other.Apply(impulse, response, Use.Forward, Team.Solo);
        Apply(response, impulse, Use.Forward, Team.Solo);
        double[] taps = Array.ConvertAll(impulse[..Shapes.Size(grid)], double.CreateTruncating);
        return new FourierConvolution<T>(InputShape, new ConvolutionKernel(taps, grid, EdgeRule.Periodic));
    }
}
