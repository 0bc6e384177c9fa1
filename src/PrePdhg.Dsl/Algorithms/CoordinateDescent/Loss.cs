using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>The smooth side of a problem that is swept: a sum of functions of one entry each.</summary>
internal abstract class Loss
{
    /// <summary>Whether its curvature never changes.</summary>
    public abstract bool IsQuadratic { get; }

    /// <summary>Gives its value, and writes the slope and curvature of each entry.</summary>
    /// <param name="y">The point.</param>
    /// <param name="slopes">Takes the slopes.</param>
    /// <param name="curvatures">Takes the curvatures.</param>
    /// <param name="damping">No curvature is less than this share of the most that its entry has anywhere.</param>
    public abstract double Read(double[] y, double[] slopes, double[] curvatures, double damping);
}

/// <summary>g itself, for sweeps over the columns.</summary>
internal sealed class RowLoss(SeparableFunction g) : Loss
{
    private (double, double, double, double)[]? parabolas;

    public override bool IsQuadratic { get; } = g.CountOf((in ScalarFunction entry) => entry.HasKnee) == 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Read(double[] y, double[] slopes, double[] curvatures, double damping)
    {
        if (IsQuadratic) return ReadQuadratic(y, slopes, curvatures);
        g.ExpectPoints(y);
        double value = 0;
        for (int i = 0; i < y.Length; i++)
        {
            g.Read(i, out ScalarFunction entry);
            (double slope, double curvature) = entry.Bend(y[i]);
            value += entry.Value(y[i]);
            slopes[i] = entry.RoundSlope(y[i]) + slope;
            curvatures[i] = Math.Max(entry.Curvature + curvature, damping * entry.MostCurvature);
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ReadQuadratic(double[] y, double[] slopes, double[] curvatures)
    {
        parabolas ??= ReadParabolas();
        double value = 0;
        for (int i = 0; i < y.Length; i++)
        {
            (double curvature, double centre, double linear, double constant) = parabolas[i];
            double adjoint = curvature * (y[i] - centre);
            value += (0.5 * adjoint * (y[i] - centre)) + (linear * y[i]) + constant;
            slopes[i] = adjoint + linear;
            curvatures[i] = curvature;
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double, double, double, double)[] ReadParabolas()
    {
        var all = new (double, double, double, double)[g.Count];
        for (int i = 0; i < all.Length; i++)
        {
            g.Read(i, out ScalarFunction entry);
            all[i] = (entry.Curvature, entry.Centre, entry.Linear, entry.Constant);
        }

        return all;
    }
}

/// <summary>
/// y ↦ f*(−y), for sweeps over the rows. Its slope is −x. An entry of f without curvature is given one, about an anchor that follows x.
/// </summary>
internal sealed class ConjugateLoss(SeparableFunction f, double[] anchor) : Loss
{
    /// <summary>The curvature that such entries are given.</summary>
    public double[] Stiffness { get; } = new double[f.Count];

    public override bool IsQuadratic { get; } = f.CountOf((in ScalarFunction entry) => entry.HasKnee || entry.HasBox) == 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Read(double[] y, double[] slopes, double[] curvatures, double damping)
    {
        double value = 0;
        bool isQuadratic = IsQuadratic;
        for (int j = 0; j < y.Length; j++)
        {
            f.Read(j, out ScalarFunction entry);
            double x = entry.Minimise(anchor[j], y[j], Stiffness[j]);
            value -= (y[j] * x) + entry.Value(x) + (0.5 * Stiffness[j] * (x - anchor[j]) * (x - anchor[j]));
            slopes[j] = -x;
            curvatures[j] = 1 / (entry.Curvature + Stiffness[j]);
            if (!isQuadratic && entry.Slopes(x) is var (least, most) && least < most) curvatures[j] *= damping;
        }

        return value;
    }
}
