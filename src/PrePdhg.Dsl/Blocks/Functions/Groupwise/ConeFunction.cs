using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Numerics;

namespace PrePdhg.Blocks.Functions;

/// <summary>The indicator of the second-order cone, for each group along the first axis.</summary>
internal sealed class ConeFunction<T>(FunctionData<T> data) : GroupwiseFunction<T>(data, Groups.AlongFirstAxis(data.Count, data.GroupSize))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(0, 0, 0);

    public override IEnumerable<ConicPart> ConicParts(double weight) => PartsOf(ConicKind.Cone, weight);

    protected override double Value(Span<double> y) => 0;

    protected override void Prox(Span<double> y, double step)
    {
        double length = Sums.Norm<double>(y[1..]);
        if (y[0] >= length) return;

        y[0] = Math.Max((y[0] + length) / 2, 0);
        TensorPrimitives.Multiply(y[1..], y[0] > 0 ? y[0] / length : 0, y[1..]);
    }

    protected override void ProjectOnDomain(Span<double> y)
    {
        if (!IsInside(y[0], y[1..])) Prox(y, step: 0);
    }

    // The slopes are the cone's mirror image.
    protected override void ProjectOnSlopes(Span<double> u, double weight)
    {
        u[0] = -u[0];
        ProjectOnDomain(u);
        u[0] = -u[0];
    }

    protected override double ConjugateValue(Span<double> u, double weight) => 0;

    protected override double Gauge(Span<double> u, double weight) => IsInside(-u[0], u[1..]) ? 0 : double.PositiveInfinity;

    private bool IsInside(double height, Span<double> rest) => IsRounding(4 * (Sums.Norm<double>(rest) - height), height);
}

internal sealed class SecondOrderConeHalf : SecondOrderConeBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new ConeFunction<T>(data);
}
