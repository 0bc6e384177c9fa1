using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics;

namespace PrePdhg.Blocks.Functions;

/// <summary>A user's function of a whole array, which always works in double precision.</summary>
internal sealed class OwnFunction<T>(IWholeArrayFunction function, int count, double epsilon) : WholeFunction<T>(epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The prox of so short a step is the projection on the domain.</summary>
    private const double TinyStep = Limits.DoubleEpsilon * Limits.DoubleEpsilon;

    private const double ShortStep = 1e-6;

    private readonly double[] point = new double[count];
    private readonly double[] moved = new double[count];

    // A short step inside the domain shows the slope.
    public override Typical Typical
    {
        get
        {
            function.Prox(Lanczos.Probe(count), TinyStep, point);
            function.Prox(point, ShortStep, moved);
            TensorPrimitives.Subtract<double>(point, moved, moved);
            double slope = Sums.Norm<double>(moved) / ShortStep / Math.Sqrt(count);
            return new Typical(0, slope > ShortStep && double.IsFinite(slope) ? slope : 0, 0);
        }
    }

    protected override IConjugate<T> Conjugate => field ??= new OwnConjugate<T>(function, count);

    // Rounding to the working precision, or undoing a shift, can take a point just outside the domain.
    protected override double Value(T[] y)
    {
        if (ValueAt(y) is var value && !double.IsPositiveInfinity(value)) return value;
        function.Prox(point, TinyStep, moved);
        return function.Value(moved);
    }

    protected override void Prox(T[] y, T[] result, double step)
    {
        TensorPrimitives.ConvertTruncating<T, double>(y, point);
        function.Prox(point, Math.Max(step, TinyStep), moved);
        TensorPrimitives.ConvertTruncating<double, T>(moved, result);
    }

    protected override void ProjectOnDomain(T[] y, T[] result)
    {
        if (double.IsFinite(ValueAt(y))) y.CopyTo(result, 0);
        else Prox(y, result, 0);
    }

    private double ValueAt(T[] y)
    {
        TensorPrimitives.ConvertTruncating<T, double>(y, point);
        return function.Value(point);
    }
}

internal sealed class WholeArrayHalf : WholeArrayBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new OwnFunction<T>(data.Operators.Bound.Arguments.Payload<IWholeArrayFunction>(data.Atom.Node[0]), data.Count, data.Epsilon);
}
