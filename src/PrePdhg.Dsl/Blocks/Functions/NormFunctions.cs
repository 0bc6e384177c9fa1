using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Blocks.Functions;

namespace PrePdhg.Blocks.Functions;

/// <summary>A function whose slopes are the given balls, and which is therefore finite everywhere.</summary>
internal abstract class LipschitzFunction<T>(Balls<T> slopes, double epsilon) : WholeFunction<T>(epsilon), IConjugate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public sealed override Typical Typical => new(0, Slopes.EvenEntry, 0);

    protected sealed override IConjugate<T> Conjugate => this;

    protected Balls<T> Slopes { get; } = slopes;

    public void ProjectOnSlopes(T[] u, T[] result, double weight) => Slopes.Project(u, result, weight);

    public abstract double ConjugateValue(T[] u, double weight);

    public double Gauge(T[] u, T[] work, double weight)
    {
        double norm = Slopes.Norm(u);
        return IsRounding(norm - weight, weight) ? 0 : norm / weight;
    }

    protected sealed override void ProjectOnDomain(T[] y, T[] result) => y.CopyTo(result, 0);
}

internal sealed class NormFunction<T>(Balls<T> slopes, double epsilon) : LipschitzFunction<T>(slopes, epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double ConjugateValue(T[] u, double weight) => 0;

    public override IUnevenProx? CreateUnevenProx() => Slopes.UnevenProxOfDual();

    public override IEnumerable<ConicPart> ConicParts(double weight) => ((GroupBalls<T>)Slopes).PartsOf(ConicKind.Norm, weight);

    protected override double Value(T[] y) => Slopes.DualNorm(y);

    protected override void Prox(T[] y, T[] result, double step)
    {
        Slopes.Project(y, result, step);
        TensorPrimitives.Subtract<T>(y, result, result);
    }
}

internal sealed class BallFunction<T>(Balls<T> balls, double radius, double epsilon) : BoundedSetFunction<T>(epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(radius * balls.EvenEntry, 0, 0);

    public override IUnevenProx? CreateUnevenProx() => balls.UnevenProjection(radius);

    public override IEnumerable<ConicPart> ConicParts(double weight) => ((GroupBalls<T>)balls).PartsOf(ConicKind.Ball, radius);

    protected override void ProjectOnDomain(T[] y, T[] result) => balls.Project(y, result, radius);

    protected override double Support(T[] u) => radius * balls.DualNorm(u);
}

internal sealed class SimplexFunction<T>(int count, double total, double epsilon) : BoundedSetFunction<T>(epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(total / count, 0, 0);

    public override IUnevenProx CreateUnevenProx() => new UnevenThreshold(total, isSigned: false);

    public override IEnumerable<ConicPart> ConicParts(double weight) => [new(ConicKind.Simplex, [.. Enumerable.Range(0, count)], total)];

    protected override void ProjectOnDomain(T[] y, T[] result) => L1Balls<T>.ProjectOnSimplex(y, result, total);

    protected override double Support(T[] u) => total * double.CreateTruncating(u.Max());
}

internal sealed class L2Half : L2Block, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new NormFunction<T>(
            new GroupBalls<T>(data.Count, data.Count) { WholeSize = data.Operators.Bound.CountOf(data.Atom.Space) }, data.Epsilon);
}

internal sealed class L21Half : L21Block, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new NormFunction<T>(new GroupBalls<T>(data.Count, data.GroupSize), data.Epsilon);
}

internal sealed class MaxNormHalf : MaxNormBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new NormFunction<T>(new L1Balls<T>(data.Count), data.Epsilon);
}

internal sealed class L2BallHalf : L2BallBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new BallFunction<T>(
            new GroupBalls<T>(data.Count, data.Count) { WholeSize = data.Operators.Bound.CountOf(data.Atom.Space) },
            data.Size,
            data.Epsilon);
}

internal sealed class GroupBallHalf : GroupBallBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            new BallFunction<T>(new GroupBalls<T>(data.Count, data.GroupSize), data.Size, data.Epsilon);
}

internal sealed class L1BallHalf : L1BallBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new BallFunction<T>(new L1Balls<T>(data.Count), data.Size, data.Epsilon);
}

internal sealed class SimplexHalf : SimplexBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new SimplexFunction<T>(data.Count, data.Size, data.Epsilon);
}
