using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// The final solve on the active set. Each row either lies on a kink or has the slope of a straight part, as the last
/// predictor says. Those equations are solved by refining with the metric at hand, which already nearly enforces them.
/// </summary>
internal static class Polish
{
    private const int MostRounds = 12;

    /// <summary>It goes on while a round cuts one of the two residuals to this share.</summary>
    private const double EnoughGain = 0.5;

    /// <summary>An entry under this share of the mean is what is left of a zero.</summary>
    private const double Remnant = 1e-12;

    /// <param name="barrier">Holds the predictor.</param>
    /// <param name="metric">Is factored for it.</param>
    /// <param name="points">Kx.</param>
    /// <param name="slopes">Those of the same rows.</param>
    public static PrimalDualPair Run(Barrier barrier, RowMetric metric, double[] points, double[] slopes)
    {
        (double[] y, double[] w) = ([.. points], [.. slopes]);
        (double[] pins, double[] ends) = ReadActiveSet(barrier);
        Refine(barrier, metric, (y, w), pins, ends);
        return Finish(barrier, metric, y, w);
    }

    /// <summary>Moves points and slopes until they solve the equations of an active set.</summary>
    /// <param name="barrier">The functions.</param>
    /// <param name="metric">Nearly enforces those equations.</param>
    /// <param name="pair">Kx, and the slopes of the same rows.</param>
    /// <param name="pins">Where each row must lie, or NaN.</param>
    /// <param name="ends">The slope that the kinks of any other row give it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Refine(Barrier barrier, RowMetric metric, (double[] Points, double[] Slopes) pair, double[] pins, double[] ends)
    {
        int columns = metric.Columns;
        (double[] y, double[] w) = pair;
        var step = new double[y.Length];
        (double Primal, double Dual) last = (double.PositiveInfinity, double.PositiveInfinity);
        for (int round = 0; ; round++)
        {
            for (int j = 0; j < columns; j++) y[j] = double.IsNaN(pins[j]) ? y[j] : pins[j];
            metric.Lift(y);
            barrier.ExpectPoints(y);
            for (int row = 0; row < y.Length; row++)
            {
                ref ScalarFunction entry = ref barrier.Functions[row];
                if (!double.IsNaN(pins[row])) continue;
                double ofKnee = entry.Softness > 0 ? entry.Bend(y[row]).Slope : 0;
                w[row] = entry.RoundSlope(y[row]) + ends[row] + ofKnee;
            }

            (double primal, double dual) = Residuals(metric, y, w, pins, step);
            if (round == MostRounds || !(primal < EnoughGain * last.Primal || dual < EnoughGain * last.Dual)) break;
            last = (Math.Min(primal, last.Primal), Math.Min(dual, last.Dual));
            metric.Solve(step, refinements: 0);
            for (int j = 0; j < columns; j++) y[j] += step[j];
            for (int row = columns; row < y.Length; row++) w[row] += step[row];
        }
    }

    /// <summary>The point of such a solution.</summary>
    public static PrimalDualPair Finish(Barrier barrier, RowMetric metric, double[] y, double[] w)
    {
        int columns = metric.Columns;
        ClearRemnants(y, 0, columns, row => 1 / metric.Units[row]);
        ClearRemnants(w, columns, w.Length, row => metric.Units[row]);
        for (int j = 0; j < columns; j++) y[j] = barrier.Functions[j].Confine(y[j]);
        return new PrimalDualPair(y[..columns], w[columns..]);
    }

    /// <summary>
    /// For a problem that has no active set to solve on. It leaves x alone, and moves z by the least that balances the free columns.
    /// Under the barrier's own metric, so short a move keeps z inside its domain.
    /// </summary>
    public static double[] Balanced(Barrier barrier, RowMetric metric, double[] slopes)
    {
        double[] w = [.. slopes];
        var step = new double[w.Length];
        double last = double.PositiveInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            double[] adjoint = metric.Adjoint(w);
            double miss = 0;
            Array.Clear(step);
            for (int j = 0; j < metric.Columns; j++)
            {
                if (round == 0 || barrier.Functions[j].IsFree) step[j] = -(w[j] + adjoint[j]);
                miss += Math.Abs(step[j]) * metric.Units[j];
            }

            if (!(miss > 0 && miss < EnoughGain * last)) break;
            last = miss;
            metric.Solve(step, refinements: 0);
            for (int row = metric.Columns; row < w.Length; row++) w[row] += step[row];
        }

        return w[metric.Columns..];
    }

    /// <summary>Only moves the entries of x that are on their way to a kink onto it, so that a sparse answer has its zeros.</summary>
    public static PrimalDualPair Pinned(Barrier barrier, PrimalDualPair point)
    {
        double[] pins = ReadActiveSet(barrier).Pins;
        return point with { X = Each.Of(point.X.Length, j => double.IsNaN(pins[j]) ? point.X[j] : barrier.Functions[j].Confine(pins[j])) };
    }

    // A row or a column whose terms should all vanish has nothing to judge their rounding against.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ClearRemnants(double[] values, int first, int end, Func<int, double> scale)
    {
        double sum = 0;
        for (int k = first; k < end; k++) sum += Math.Abs(values[k]) * scale(k);
        double remnant = Remnant * sum / (end - first);
        for (int k = first; k < end; k++) values[k] = Math.Abs(values[k]) * scale(k) < remnant ? 0 : values[k];
    }

    // Of each pair, the one that the predictor shrinks faster is on its way to zero. A row without a pin has NaN.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Pins, double[] Ends) ReadActiveSet(Barrier barrier)
    {
        var pins = new double[barrier.Functions.Length];
        var ends = new double[pins.Length];
        Array.Fill(pins, double.NaN);
        foreach (ref Kink kink in barrier.Kinks.AsSpan())
        {
            if (kink.Softness > 0) continue;
            if (kink.HasHigh && kink.Above.Step / kink.Above.Excess > -kink.SlopeStep / kink.Above.Room) ends[kink.Row] += kink.High;
            else if (kink.HasLow && kink.Below.Step / kink.Below.Excess > kink.SlopeStep / kink.Below.Room) ends[kink.Row] += kink.Low;
            else pins[kink.Row] = kink.Place;
        }

        return (pins, ends);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Primal, double Dual) Residuals(RowMetric metric, double[] y, double[] w, double[] pins, double[] residuals)
    {
        double[] adjoint = metric.Adjoint(w);
        double primal = 0;
        double dual = 0;
        for (int row = 0; row < y.Length; row++)
        {
            bool isPinned = !double.IsNaN(pins[row]);
            if (row < metric.Columns)
            {
                residuals[row] = isPinned ? 0 : -(w[row] + adjoint[row]);
                dual += Math.Abs(residuals[row]) * metric.Units[row];
            }
            else
            {
                residuals[row] = isPinned ? pins[row] - y[row] : 0;
                primal += Math.Abs(residuals[row]) / metric.Units[row];
            }
        }

        return (primal, dual);
    }
}
