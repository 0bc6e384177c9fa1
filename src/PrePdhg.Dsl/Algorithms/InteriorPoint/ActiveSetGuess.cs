using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// A few primal-dual active-set steps on a quadratic program. Each solves it with some bounds as equations, and then pins
/// what has passed a bound and frees what pulls away from one. Where few bounds matter, that ends sooner than any path.
/// </summary>
internal static class ActiveSetGuess
{
    private const int MostRounds = 5;

    /// <summary>How much stiffer than the usual curvature a pin is, and how much softer a column without any.</summary>
    private const double Contrast = 1e10;

    /// <summary>Whether it has only quadratics, linear costs and bounds.</summary>
    public static bool Fits(SeparableProblem problem) => problem is { IsCurved: true, IsLifted: false }
        && problem.F.CountOf((in ScalarFunction f) => f.HasKnee) + problem.G.CountOf((in ScalarFunction g) => g.HasKnee) == 0;

    /// <summary>The solution, if the set settles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PrimalDualPair? Run(SeparableProblem problem, SaddleSystem system, Team team)
    {
        var metric = new RowMetric(system, team);
        var barrier = new Barrier(problem, metric.Units, seeksFeasibility: false);
        ScalarFunction[] functions = barrier.Functions;
        double[] Zeros() => new double[functions.Length];
        (double[] y, double[] w, double[] pins, double[] stiffness, double[] ends) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
        (double curvatures, int curved) = (0, 0);
        for (int row = 0; row < y.Length; row++)
        {
            pins[row] = functions[row].Lower == functions[row].Upper ? functions[row].Lower : double.NaN;
            curvatures += functions[row].Curvature * metric.Units[row] * metric.Units[row];
            curved += functions[row].Curvature > 0 ? 1 : 0;
        }

        double usual = curvatures / curved;
        for (int round = 0; round < MostRounds; round++)
        {
            for (int row = 0; row < y.Length; row++)
            {
                double ofPin = Contrast * usual / (metric.Units[row] * metric.Units[row]);
                stiffness[row] = double.IsNaN(pins[row]) ? functions[row].Curvature : ofPin;
            }

            metric.Factor(stiffness, usual / Contrast, Contrast * usual);
            Polish.Refine(barrier, metric, (y, w), pins, ends);
            if (!TryMovePins(functions, metric, y, w, pins)) return Polish.Finish(barrier, metric, y, w);
        }

        return null;
    }

    // It tells whether any has changed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryMovePins(ScalarFunction[] functions, RowMetric metric, double[] y, double[] w, double[] pins)
    {
        double[] adjoint = metric.Adjoint(w);
        bool hasChanged = false;
        for (int row = 0; row < y.Length; row++)
        {
            ref ScalarFunction entry = ref functions[row];
            if (entry.Lower == entry.Upper) continue;

            double push = (row < metric.Columns ? -adjoint[row] : w[row]) - entry.RoundSlope(y[row]);
            bool isPinned = !double.IsNaN(pins[row]);
            bool changes = isPinned ? (pins[row] == entry.Lower ? push > 0 : push < 0) : entry.Confine(y[row]) != y[row];
            if (changes) pins[row] = isPinned ? double.NaN : entry.Confine(y[row]);
            hasChanged |= changes;
        }

        return hasChanged;
    }
}
