using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Blocks.Functions;

namespace PrePdhg.Blocks.Functions;

/// <summary>The norm whose slopes are the given balls.</summary>
internal class NormFunction<T>(Balls<T> slopes, double epsilon) : WholeFunction<T>(epsilon)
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

    protected override double Conjugate(T[] u, double weight) => radius * balls.DualNorm(u);
}

internal sealed class SimplexFunction<T>(int count, double total, double epsilon) : WholeFunction<T>(epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(total / count, 0, 0);

    protected override void Prox(T[] y, T[] result, double step) => L1Balls<T>.ProjectOnSimplex(y, result, total);

    protected override double Conjugate(T[] u, double weight) => total * double.CreateTruncating(u.Max());
}

internal sealed class L2Half : L2Block, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new NormFunction<T>(new GroupBalls<T>(data.Count, data.Count) { WholeSize = data.Operators.Bound.CountOf(data.Atom.Space) }, data.Epsilon);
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
        new BallFunction<T>(new GroupBalls<T>(data.Count, data.Count) { WholeSize = data.Operators.Bound.CountOf(data.Atom.Space) }, data.Size, data.Epsilon);
}

internal sealed class GroupBallHalf : GroupBallBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new BallFunction<T>(new GroupBalls<T>(data.Count, data.GroupSize), data.Size, data.Epsilon);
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
