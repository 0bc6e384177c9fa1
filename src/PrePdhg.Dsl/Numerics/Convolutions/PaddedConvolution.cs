using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral.Fft;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Convolutions;

/// <summary>
/// A convolution that does not wrap, by FFT: it extends the array to a fast length, and keeps the part that no wrapping reaches.
/// </summary>
internal sealed class PaddedConvolution<T> : ConvolutionOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FlatOperator<T> chain;

    public PaddedConvolution(int[] shape, ConvolutionKernel kernel)
        : base(shape, kernel)
    {
        int[] Extended(int axis)
        {
            int[] sources = kernel.Sources(axis, shape[^(kernel.Rank - axis)]);
            return [.. sources, .. Enumerable.Repeat(EdgeIndices.None, Radices.FastLengthFrom(sources.Length) - sources.Length)];
        }

        int[] Kept(int axis) => [.. Enumerable.Range((kernel.Lengths[axis] - 1) / 2, OutputShape[^(kernel.Rank - axis)])];

        var extend = new IndexOperator<T>(shape, Each.Of(kernel.Rank, Extended));
        var periodic = new FourierConvolution<T>(extend.OutputShape, kernel with { Edges = EdgeRule.Periodic });
        var keep = new IndexOperator<T>(extend.OutputShape, Each.Of(kernel.Rank, Kept));
        chain = new ChainOperator<T>(new ChainOperator<T>(extend, periodic), keep);
        Bytes = periodic.Bytes + (2.0 * extend.Rows * Unsafe.SizeOf<T>());
    }

    public override double Bytes { get; }

    public override void Apply(T[] input, T[] output, Use use, Team team) => chain.Apply(input, output, use, team);
}
