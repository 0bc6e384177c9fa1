using System.Numerics;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>The same entries in another shape.</summary>
internal sealed class ReshapeOperator<T>(int[] inputShape, int[] outputShape) : FlatOperator<T>(inputShape, outputShape, new(GridRank: -1))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double? KnownNorm => 1;

    public override void Apply(T[] input, T[] output, Use use, Team team) => Array.Copy(input, output, Rows);

    public override int[] Link(int[] inputs, Use use, Links links) => inputs[..Rows];

    public override FlatOperator<T> Transposed() => new ReshapeOperator<T>(OutputShape, InputShape);
}
