using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Certificates.Separable;

/// <summary>weight · atom(y − shift) for a run of entries, worked out from the atom's own formulas.</summary>
internal sealed class SmoothCurve(SeparableAtom atom, Expr weight, Expr shift, RunData data)
{
    /// <summary>The error of a formula, as a share of its parts.</summary>
    public const double Rounding = 8 * Limits.DoubleEpsilon;

    private ScalarFormula? atPoints;
    private ScalarFormula? atSlopes;

    private double[] Cancellations => field ??= ScalarFormula.Tabulate(data, weight * atom.Traits.Cancellation)[0];

    private ScalarFormula Proxes => field ??= new ScalarFormula(data, arity: 2, v => [shift + atom.Prox(v[0] - shift, v[1] * weight)]);

    /// <summary>Takes the points at which the entries will be asked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double[] ExpectPoints() => (atPoints ?? BuildAtPoints()).Expect();

    /// <summary>The same for their slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double[] ExpectSlopes() => (atSlopes ?? BuildAtSlopes()).Expect();

    /// <summary>At the point of the domain that is nearest to y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Value, double Slope, double Curvature) At(int index, double y)
    {
        ScalarFormula formula = atPoints ?? BuildAtPoints();
        formula.Evaluate(index, y);
        return (formula[0, index], formula[1, index], formula[2, index]);
    }

    /// <summary>
    /// For the slope in its range that is nearest to u, and without the shift: the point that has that slope,
    /// and the conjugate there, rounded up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Point, double Conjugate) WithSlope(int index, double u)
    {
        ScalarFormula formula = atSlopes ?? BuildAtSlopes();
        formula.Evaluate(index, u);
        return (formula[0, index], formula[1, index]);
    }

    /// <inheritdoc cref="AtomTraits.Cancellation"/>
    public double CancellationOf(int index) => Cancellations[index];

    public double Prox(int index, double y, double step)
    {
        Proxes.EvaluateAlone(index, y, step);
        return Proxes[0, index];
    }

    private ScalarFormula BuildAtPoints() => atPoints = new ScalarFormula(data, arity: 1, y => WriteAtPoint(y[0]));

    private ScalarFormula BuildAtSlopes() => atSlopes = new ScalarFormula(data, arity: 1, u => WriteConjugate(u[0]));

    private Expr[] WriteAtPoint(Expr y)
    {
        Expr inside = atom.ProjectOnDomain(y - shift);
        return [weight * atom.Value(inside), weight * atom.Derivative(inside), weight * atom.SecondDerivative(inside)];
    }

    private Expr[] WriteConjugate(Expr u)
    {
        SlopeRange range = atom.WeightedSlopes(weight);
        Expr slope = Clamp(u, range.Low, range.High);
        Expr point = atom.PointWithSlope(slope, weight);
        Expr conjugate = atom.Tilted(slope, point, shift: 0, weight);
        Expr parts = Abs(conjugate) + Abs(slope * point) + (weight * atom.Traits.Cancellation);
        return [point, conjugate + (Rounding * parts)];
    }
}
