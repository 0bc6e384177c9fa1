using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Certificates;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Solving;

/// <summary>Reads the current point of a solve, while that waits.</summary>
internal interface IPointView
{
    int[] ShapeOf(int variable);

    void CopyTo<TOut>(Tensor<TOut> target, int variable)
        where TOut : unmanaged, INumberBase<TOut>;
}

internal sealed class PointView<T>(BoundModel bound, SolutionWriter<T> writer, Place point) : IPointView, IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private bool isClosed;

    public int[] ShapeOf(int variable) => bound.OwnShapeOf(FieldOf(variable).Space);

    public void CopyTo<TOut>(Tensor<TOut> target, int variable)
        where TOut : unmanaged, INumberBase<TOut>
    {
        if (isClosed) throw new InvalidOperationException("The solve has moved on. Read its point inside Watch, and keep the copy.");
        writer.RequireTarget(target, FieldOf(variable), nameof(target));
        writer.Copy(point, variable, target);
    }

    public void Dispose() => isClosed = true;

    private Field FieldOf(int variable) =>
        bound.Model.X.ElementAtOrDefault(variable)
        ?? throw Arguments.OutOfRange(nameof(variable), variable, $"from 0 to {bound.Model.X.Length - 1}");
}
