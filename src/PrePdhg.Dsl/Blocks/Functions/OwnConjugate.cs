using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Numerics;

namespace PrePdhg.Blocks.Functions;

/// <summary>Tells whether a user's function of a whole array has a conjugate, which only its instance knows.</summary>
internal static class OwnConjugate
{
    /// <summary>The function with that conjugate in use, or else as it is.</summary>
    public static Function Offered(Function function, BoundModel bound)
    {
        if (function.Pieces is not [{ Atom: WholeAtom { IsOwn: true } atom and not StackedAtom } piece]) return function;

        IWholeArrayFunction own = bound.Arguments.Payload<IWholeArrayFunction>(atom.Node[0]);
        bool isGiven = !double.IsNaN(own.Conjugate(new double[bound.SizeOf(function.Space)]));
        return isGiven ? function with { Pieces = [piece with { Atom = atom.WithConjugate() }] } : function;
    }
}

/// <summary>That conjugate. The user gives its values, and what is needed of its domain is found from those and the prox.</summary>
internal sealed class OwnConjugate<T>(IWholeArrayFunction function, int count) : IConjugate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The prox of so long a step has about the nearest slope.</summary>
    private const double LongStep = 1e8;

    private const int Halvings = 60;

    private readonly double[] slope = new double[count];
    private readonly double[] far = new double[count];
    private readonly double[] point = new double[count];

    // Fenchel's equation gives the value at the last slope that was projected, in case rounding has left that outside.
    private double projectedValue = double.PositiveInfinity;

    public void ProjectOnSlopes(T[] u, T[] result, double weight)
    {
        projectedValue = double.PositiveInfinity;
        if (double.IsFinite(ValueAt(u, Positive(weight))))
        {
            u.CopyTo(result, 0);
            return;
        }

        double step = LongStep / Math.Max(Sums.Norm<double>(slope), 1);
        TensorPrimitives.Multiply<double>(slope, step, far);
        function.Prox(far, step, point);
        TensorPrimitives.MultiplyAdd<double>(point, -1 / step, slope, slope);
        projectedValue = Sums.Dot<double>(slope, point) - function.Value(point);
        for (int i = 0; i < count; i++) result[i] = T.CreateTruncating(Positive(weight) * slope[i]);
    }

    public double ConjugateValue(T[] u, double weight) =>
        Positive(weight) * (ValueAt(u, Positive(weight)) is var value && double.IsFinite(value) ? value : projectedValue);

    public double Gauge(T[] u, T[] work, double weight)
    {
        if (double.IsFinite(ValueAt(u, Positive(weight)))) return 0;

        (double inside, double outside) = (0, 1);
        for (int round = 0; round < Halvings; round++)
        {
            double share = (inside + outside) / 2;
            if (double.IsFinite(ValueAt(u, Positive(weight) / share))) inside = share;
            else outside = share;
        }

        return 1 / inside;
    }

    // A zero weight leaves the indicator of the domain, which is the limit of small weights.
    private static double Positive(double weight) => weight > 0 ? weight : 1e-32;

    private double ValueAt(T[] u, double divisor)
    {
        for (int i = 0; i < count; i++) slope[i] = double.CreateTruncating(u[i]) / divisor;
        return function.Conjugate(slope);
    }
}
