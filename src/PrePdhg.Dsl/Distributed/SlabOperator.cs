using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Distributed;

/// <summary>
/// An operator between a rank's own entries. Each product fetches the halo that it needs, so all ranks must take it together.
/// </summary>
/// <param name="held">The operator on the slab with its halo.</param>
/// <param name="inputs">The shapes of its variables there.</param>
/// <param name="image">The shape of its image there.</param>
/// <param name="widening">Moves the halos.</param>
internal sealed class SlabOperator(FlatOperator<double> held, int[][] inputs, int[] image, Widening widening)
    : FlatOperator<double>(OwnShapeOf(inputs, widening.Partition), OwnShapeOf([image], widening.Partition), held.Traits)
{
    public FlatOperator<double> Held => held;

    public override void Apply(double[] input, double[] output, Use use, Team team)
    {
        (int[][] from, int[][] to) = (inputs, [image]);
        if (use.Has(Use.Transposed)) (from, to) = (to, from);
        widening.Run((wide, product) => held.Apply(wide, product, use, team), (input, from), (output, to));
    }

    private static int[] OwnShapeOf(int[][] shapes, Partition partition)
    {
        int[][] own = Array.ConvertAll(shapes, shape => partition.Resized(shape, partition.Own.Length));
        return own is [var sole] ? sole : [own.Sum(shape => Shapes.Size(shape))];
    }
}
