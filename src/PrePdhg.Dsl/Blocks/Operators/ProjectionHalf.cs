using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Projections;

namespace PrePdhg.Blocks.Operators;

internal sealed class ProjectionHalf : ProjectionBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        ScanGeometry scan = data.Payload<ScanGeometry>(0);
        (int[] takes, int[] gives) = data.Opaque.Transposed ? (scan.SinogramShape, scan.ImageShape) : (scan.ImageShape, scan.SinogramShape);
        if (data.Input.AsSpan().EndsWith(takes)) return [.. data.Input[..^takes.Length], .. gives];

        string role = data.Opaque.Transposed ? "sinograms" : scan.IsCone ? "volumes" : "images";
        throw new ArgumentException(
            $"The geometry of Projection has {role} of shape {Text.Of(takes)}, but gets an array of shape {Text.Of(data.Input)}.");
    }

    public int? AxesOf(OperatorData data) => data.Payload<ScanGeometry>(0).ImageShape.Length;

    public double LikelyEntries(OperatorData data)
    {
        ScanGeometry scan = data.Payload<ScanGeometry>(0);
        return RayStrip<double>.LikelyEntries(Shapes.Count(scan.ImageShape)) + Shapes.Count(scan.SinogramShape);
    }

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ScanGeometry scan = data.Payload<ScanGeometry>(0);
        int[] output = [.. data.Takes[..^scan.ImageShape.Length], .. scan.SinogramShape];
        return Projector<T>.Of(scan, data.Takes, output);
    }
}
