using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Numerics;

namespace PrePdhg.Blocks.Functions;

/// <summary>It has the slopes of the group norm, and a quadratic conjugate on them.</summary>
internal sealed class GroupHuberFunction<T> : LipschitzFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly GroupBalls<T> groups;
    private readonly double width;

    public GroupHuberFunction(GroupBalls<T> groups, double width, double epsilon)
        : base(groups, epsilon)
    {
        this.groups = groups;
        this.width = width;
    }

    public override double ConjugateValue(T[] u, double weight) => weight > 0 ? width * Sums.Dot<T>(u, u) / (2 * weight) : 0;

    protected override double Value(T[] y)
    {
        double sum = 0;
        foreach (double length in groups.Lengths(y)) sum += length <= width ? length * length / (2 * width) : length - (width / 2);
        return sum;
    }

    protected override void Prox(T[] y, T[] result, double step)
    {
        groups.Project(y, result, width + step);
        TensorPrimitives.MultiplyAdd<T>(result, T.CreateTruncating(-step / (width + step)), y, result);
    }
}

internal sealed class GroupHuberHalf : GroupHuberBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new GroupHuberFunction<T>(new GroupBalls<T>(data.Count, data.GroupSize), data.Size, data.Epsilon);
}
