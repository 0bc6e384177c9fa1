using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>The recurrence of preconditioned conjugate gradients. Its caller fills the residual, and decides when to stop.</summary>
/// <param name="order">The unknowns.</param>
/// <param name="multiply">Writes the matrix times its first argument to its second.</param>
/// <param name="precondition">Likewise for the inverse of the preconditioner, if there is one.</param>
/// <param name="dot">The inner product, if it is not the plain one.</param>
internal sealed class ConjugateGradients<T>(
    int order, Action<T[], T[]> multiply, Action<T[], T[]>? precondition = null, Func<T[], T[], double>? dot = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] direction = new T[order];
    private T[] work = new T[order];

    /// <summary>The right side less the matrix times x.</summary>
    public T[] Residual { get; } = new T[order];

    /// <summary>Its squared norm under the preconditioner.</summary>
    public double Squared { get; private set; }

    /// <summary>Starts from the residual as it is.</summary>
    public void Begin()
    {
        Precondition();
        (direction, work) = (work, direction);
    }

    /// <summary>Improves x by one step. It refuses if the matrix has no curvature along that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Step(Span<T> x)
    {
        StopScope.Poll();
        multiply(direction, work);
        double length = Squared / Dot(direction, work);
        if (!(length > 0 && double.IsFinite(length))) return false;

        DenseRows<T>.Add(direction, T.CreateTruncating(length), x);
        DenseRows<T>.Add(work, T.CreateTruncating(-length), Residual);
        double before = Squared;
        Precondition();
        DenseRows<T>.Add(direction, T.CreateTruncating(Squared / before), work);
        (direction, work) = (work, direction);
        return true;
    }

    private void Precondition()
    {
        if (precondition is null) Residual.CopyTo(work, 0);
        else precondition(Residual, work);
        Squared = Dot(Residual, work);
    }

    private double Dot(T[] a, T[] b) => dot is null ? Sums.Dot<T>(a, b) : dot(a, b);
}
