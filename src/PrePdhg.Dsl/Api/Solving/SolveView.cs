using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Solving;

namespace PrePdhg;

/// <summary>
/// A running solve at one of its measurements. Its point can only be read during the call of <see cref="SolveOptions.Watch"/>.
/// </summary>
public sealed class SolveView
{
    private readonly IPointView point;

    internal SolveView(SolveProgress progress, IPointView point)
    {
        Progress = progress;
        this.point = point;
    }

    /// <summary>The measurement.</summary>
    public SolveProgress Progress { get; }

    /// <summary>A copy of one variable at the point that was measured.</summary>
    public Tensor<double> Read(int variable = 0)
    {
        int[] shape = point.ShapeOf(variable);
        Tensor<double> copy = Shapes.Tensor(new double[Shapes.Size(shape)], shape);
        point.CopyTo(copy, variable);
        return copy;
    }

    /// <summary>Copies that variable into a row-major tensor of its shape.</summary>
    /// <typeparam name="T">The tensor's precision, which need not be the solver's.</typeparam>
    public void CopyTo<T>(Tensor<T> target, int variable = 0)
        where T : unmanaged, IFloatingPointIeee754<T> => point.CopyTo(Arguments.Given(target), variable);
}
