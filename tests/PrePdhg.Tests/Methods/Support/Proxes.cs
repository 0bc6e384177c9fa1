using static PrePdhg.Tests.Methods.Dense;

namespace PrePdhg.Tests.Methods;

/// <summary>A prox with a step for each entry.</summary>
internal delegate double[] Prox(double[] v, double[] steps);

/// <summary>Proxes and subproblems, written out plainly.</summary>
internal static class Proxes
{
    public static double[] At(this Prox prox, double[] v, double step) => prox(v, Filled(v.Length, step));

    public static double[] Clip(double[] v, double lower, double upper) => Array.ConvertAll(v, entry => Math.Clamp(entry, lower, upper));

    public static double[] Shrink(double[] v, double by) => v - Clip(v, -by, by);

    /// <summary>Projects each pair (v[i], v[i + half]) on a disc.</summary>
    public static double[] Discs(double[] v, double radius = 1) =>
        Vector(v.Length, i => v[i] / Math.Max(1, double.Hypot(v[i], v[(i + (v.Length / 2)) % v.Length]) / radius));

    /// <summary>Of weight · ‖y − centre‖₁.</summary>
    public static Prox Absolute(double weight, double[] centre) =>
        (v, steps) => Vector(v.Length, i => v[i] - Math.Clamp(v[i] - centre[i], -weight * steps[i], weight * steps[i]));

    /// <summary>Of (weight/2)‖y − centre‖².</summary>
    public static Prox Square(double weight, double[] centre) =>
        (v, steps) => (v + (weight * steps * centre)) / (Filled(v.Length, 1) + (weight * steps));

    /// <summary>Of the conjugate of (weight/2)‖y − centre‖².</summary>
    public static Prox SquareConjugate(double weight, double[] centre) =>
        (v, steps) => (v - (steps * centre)) / (Filled(v.Length, 1) + (steps / weight));

    /// <summary>Of the conjugate of weight · ‖y‖₁.</summary>
    public static Prox AbsoluteConjugate(double weight) => (v, _) => Clip(v, -weight, weight);

    /// <summary>Of the conjugate of the indicator of one point.</summary>
    public static Prox PointConjugate(double[] point) => (v, steps) => v - (steps * point);

    /// <summary>argmin weight · ‖x‖₁ + ½‖Ax − b‖², by coordinate descent.</summary>
    public static double[] Lasso(double[,] a, double[] b, double weight)
    {
        (double[,] gram, double[] pull, double[] x) = (a.T * a, a.T * b, new double[a.Columns]);
        for (int step = 0; step < 2000 * x.Length; step++)
        {
            int j = step % x.Length;
            double rest = pull[j];
            for (int k = 0; k < x.Length; k++) rest -= k == j ? 0 : gram[j, k] * x[k];
            x[j] = (rest - Math.Clamp(rest, -weight, weight)) / gram[j, j];
        }

        return x;
    }
}
