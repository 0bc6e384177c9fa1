using System.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Projections.ParallelBeams;

namespace PrePdhg.Numerics.Projections;

/// <summary>
/// The exact lengths of a scan's rays in pixels, worked out as they are needed. No entry is negative, so absolute products are plain ones.
/// </summary>
internal abstract class Projector<T>(ScanGeometry scan, int[] inputShape, int[] outputShape)
    : FlatOperator<T>(inputShape, outputShape, new(IsStencil: false, GridRank: -1))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ScanGeometry Scan { get; } = scan;

    /// <summary>The images or volumes that are scanned alike.</summary>
    protected int Items { get; } = Shapes.Size(inputShape) / Shapes.Size(scan.ImageShape);

    /// <summary>The quickest for this scan on this machine.</summary>
    public static Projector<T> Of(ScanGeometry scan, int[] inputShape, int[] outputShape)
    {
        if (scan.IsCone) return new ConeProjector<T>(scan, inputShape, outputShape);
        return ParallelProjector<T, WideLanes<T>>.IfSuited(scan, inputShape, outputShape)
            ?? ParallelProjector<T, NarrowLanes<T>>.IfSuited(scan, inputShape, outputShape)
            ?? new PlanarProjector<T>(scan, inputShape, outputShape);
    }

    public override SparseMatrix? ToMatrix() => !Scan.IsCone && Items == 1 ? RayMatrix.Of(Scan) : null;
}
