using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>A transform whose adjoint is its inverse.</summary>
internal sealed class OrthogonalOperator<T>(int[] shape, int dimensions, Action<T[], T[], Team> forward, Action<T[], T[], Team> inverse)
    : FlatOperator<T>(shape, shape, new(false, false, dimensions))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Makes the same transform for one of so many items, if it takes each alone.</summary>
    public Func<int, FlatOperator<T>?>? OfItem { get; init; }

    public override double? KnownNorm => 1;

    public override FlatOperator<T>[]? ByItem(int count) => OfItem?.Invoke(count) is { } one ? [.. Enumerable.Repeat(one, count)] : null;

    public override void Apply(T[] input, T[] output, Use use, Team team) =>
        (use == Use.Transposed ? inverse : forward)(input, output, team);

    public override FlatOperator<T> Transposed() => new OrthogonalOperator<T>(InputShape, dimensions, inverse, forward);
}

/// <summary>A user's operator, which always works in double precision.</summary>
internal sealed class UserOperator<T>(IMatrixFreeOperator map)
    : FlatOperator<T>(Shapes.Of(map.InputLengths), Shapes.Of(map.OutputLengths), new(false, false, -1))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Leaves room for an operator that works in single precision inside.
    private const double AdjointTolerance = 1e-4;

    private double[]? x, y;

    public override double? KnownNorm => map.NormBound is not { } bound || (bound >= 0 && double.IsFinite(bound))
        ? map.NormBound
        : throw new ArgumentException($"The NormBound of {map.GetType().Name} is {Text.Of(bound)}; it must be finite and not negative.");

    public override double Bytes => ((double)Rows + Columns) * sizeof(double);

    /// <summary>
    /// Refuses an adjoint that is plainly wrong, with which a solve could certify a wrong answer. It costs one product each way.
    /// </summary>
    public void RequireAdjoint()
    {
        double[] probe = Lanczos.Probe(Columns);
        double[] image = new double[Rows];
        double[] adjoint = new double[Columns];
        map.Apply(probe, image);
        map.ApplyAdjoint(image, adjoint);
        double left = Sums.Dot<double>(image, image);
        double right = Sums.Dot<double>(probe, adjoint);
        if (Math.Abs(left - right) <= AdjointTolerance * left) return;
        throw new ArgumentException(
            $"The MatrixFree operator {map.GetType().Name} gives {Text.Of(left)} for ⟨Ax, Ax⟩ and {Text.Of(right)} for ⟨x, AᵀAx⟩, which must be finite and equal. Test it with Checks.Adjoint.");
    }

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        StopScope.Poll();
        (x, y) = (x ?? new double[Columns], y ?? new double[Rows]);
        (double[] from, double[] to) = use == Use.Transposed ? (y, x) : (x, y);
        TensorPrimitives.ConvertTruncating<T, double>(input.AsSpan(0, from.Length), from);
        Array.Clear(to);
        if (use == Use.Transposed) map.ApplyAdjoint(from, to);
        else map.Apply(from, to);
        TensorPrimitives.ConvertTruncating<double, T>(to, output);
    }
}
