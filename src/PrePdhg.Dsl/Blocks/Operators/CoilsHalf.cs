using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class CoilsHalf : CoilsBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        int[] maps = data.Arguments.Lengths(data.Node[0]);
        if (maps.Length < 2)
        {
            throw data.Arguments.Error(MapsOf(data), $"have shape {Text.Of(maps)}; they need an axis of coils before the image's axes");
        }

        (int[] takes, int[] gives) = data.Opaque.Transposed ? (maps, maps[1..]) : (maps[1..], maps);
        if (data.Input.SequenceEqual(takes)) return gives;
        throw data.Arguments.Error(
            MapsOf(data),
            $"have shape {Text.Of(maps)} and so take an array of shape {Text.Of(takes)}, but get one of shape {Text.Of(data.Input)}");
    }

    public double LikelyEntries(OperatorData data) => 2 * Shapes.Count(data.Arguments.Lengths(data.Node[0]));

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] shape = [2, .. data.Arguments.Lengths(data.Node[0])];
        return new ComplexProduct<T>([2, .. shape[2..]], shape, data.Arguments.Snapshot(MapsOf(data), shape));
    }

    private static Argument MapsOf(OperatorData data) => new(data.Node[0], "maps of Coils", Rule.Finite) { IsOnComplex = true };
}
