using System.Numerics;
using System.Numerics.Tensors;

namespace PrePdhg.Blocks.Functions;

/// <summary>The norm whose slopes are the given balls.</summary>
internal sealed class NormFunction<T>(Balls<T> slopes, double epsilon) : WholeFunction<T>(epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(0, slopes.EvenEntry, 0);

    protected override double Value(T[] y) => slopes.DualNorm(y);

    protected override void Prox(T[] y, T[] result, double step)
    {
        slopes.Project(y, result, step);
        TensorPrimitives.Subtract<T>(y, result, result);
    }

    protected override void ProjectOnSlopes(T[] u, T[] result, double weight) => slopes.Project(u, result, weight);

    protected override double Gauge(T[] u, T[] work, double weight) => slopes.Norm(u) is var norm && IsRounding(norm - weight, weight) ? 0 : norm / weight;
}

internal sealed class BallFunction<T>(Balls<T> balls, double radius, double epsilon) : WholeFunction<T>(epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(radius * balls.EvenEntry, 0, 0);

    protected override void Prox(T[] y, T[] result, double step) => balls.Project(y, result, radius);

    protected override double Conjugate(T[] u) => radius * balls.DualNorm(u);
}

internal sealed class SimplexFunction<T>(int count, double total, double epsilon) : WholeFunction<T>(epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(total / count, 0, 0);

    protected override void Prox(T[] y, T[] result, double step) => L1Balls<T>.ProjectOnSimplex(y, result, total);

    protected override double Conjugate(T[] u) => total * double.CreateTruncating(u.Max());
}
