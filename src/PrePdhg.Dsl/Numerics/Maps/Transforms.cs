using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>Periodic convolution, by FFT.</summary>
internal sealed class ConvolutionOperator<T> : FlatOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FourierFilter<T> filter;
    private readonly T[] re, im;

    public ConvolutionOperator(int[] shape, DataArray kernel)
        : base(shape, shape, new(false, false, kernel.Lengths.Length, true))
    {
        int[] lengths = shape[^kernel.Lengths.Length..];
        filter = new FourierFilter<T>(lengths, Columns / Shapes.Size(lengths));
        (double[] real, double[] imaginary) = filter.SymbolOf(Wrap(kernel, lengths));
        re = Array.ConvertAll(real, T.CreateTruncating);
        im = Array.ConvertAll(imaginary, T.CreateTruncating);
        TensorPrimitives.Hypot<double>(real, imaginary, real);
        KnownNorm = TensorPrimitives.Max<double>(real);
    }

    public override double? KnownNorm { get; }

    /// <summary>The symbol, and a spectrum as large as the input.</summary>
    public override double Bytes => ((2.0 * re.Length) + Columns) * Unsafe.SizeOf<T>();

    public override void Apply(T[] input, T[] output, Use use, Team team) => filter.Apply(input, output, re, im, use == Use.Transposed, team);

    // Moves the kernel's origin to index 0; a kernel wider than the grid folds over itself.
    private static double[] Wrap(DataArray kernel, int[] lengths)
    {
        double[] wrapped = new double[Shapes.Size(lengths)], taps = kernel.ToArray<double>();
        for (int tap = 0; tap < taps.Length; tap++)
        {
            int target = 0;
            for (int axis = lengths.Length - 1, rest = tap, stride = 1; axis >= 0; rest /= kernel.Lengths[axis], stride *= lengths[axis--])
            {
                target += stride * Offset.Modulo((rest % kernel.Lengths[axis]) - (kernel.Lengths[axis] / 2), lengths[axis]);
            }

            wrapped[target] += taps[tap];
        }

        return wrapped;
    }
}

/// <summary>A transform whose adjoint is its inverse.</summary>
internal sealed class OrthogonalOperator<T>(int[] shape, int dimensions, Action<T[], T[], Team> forward, Action<T[], T[], Team> inverse)
    : FlatOperator<T>(shape, shape, new(false, false, dimensions))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double? KnownNorm => 1;

    public override void Apply(T[] input, T[] output, Use use, Team team) => (use == Use.Transposed ? inverse : forward)(input, output, team);
}

/// <summary>A user's operator, which always works in double precision.</summary>
internal sealed class UserOperator<T>(IMatrixFreeOperator map) : FlatOperator<T>(Shapes.Of(map.InputLengths), Shapes.Of(map.OutputLengths), new(false, false, -1))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Leaves room for an operator that works in single precision inside.
    private const double AdjointTolerance = 1e-4;

    private double[]? x, y;

    public override double? KnownNorm => map.NormBound is not { } bound || (bound >= 0 && double.IsFinite(bound))
        ? map.NormBound
        : throw new ArgumentException($"The NormBound of {map.GetType().Name} is {Text.Of(bound)}; it must be finite and not negative.");

    public override double Bytes => ((double)Rows + Columns) * sizeof(double);

    /// <summary>Refuses an adjoint that is plainly wrong, with which a solve could certify a wrong answer. It costs one product each way.</summary>
    public void RequireAdjoint()
    {
        double[] probe = Lanczos.Probe(Columns);
        double[] image = new double[Rows];
        double[] pull = new double[Columns];
        map.Apply(probe, image);
        map.ApplyAdjoint(image, pull);
        double left = Sums.Dot<double>(image, image);
        double right = Sums.Dot<double>(probe, pull);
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
