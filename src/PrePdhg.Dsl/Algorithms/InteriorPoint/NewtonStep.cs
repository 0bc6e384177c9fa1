using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// The step of an <see cref="CentralPath"/>: a predictor, Mehrotra's corrector, and Gondzio's where that leaves
/// it short. The kinks hold their parts.
/// </summary>
/// <param name="barrier">The kinks.</param>
/// <param name="metric">On the matrix.</param>
/// <param name="y">Kx, which its owner keeps current.</param>
/// <param name="dualResidual">Kᵀw, likewise.</param>
internal sealed class NewtonStep(Barrier barrier, RowMetric metric, double[] y, double[] dualResidual)
{
    /// <summary>Far from the central path Mehrotra's correction misleads, and leaves a share below this.</summary>
    private const double Misled = 0.02;

    private const int MostCorrectors = 2;

    /// <summary>A step that can take this share needs none of them.</summary>
    private const double LongEnough = 0.7;

    /// <summary>What a corrector tries to add to a share.</summary>
    private const double AimedGain = 0.3;

    private readonly double[] stiffness = new double[y.Length];
    private readonly double[] lags = new double[y.Length];
    private readonly double[] step = new double[y.Length];

    // The step before a corrector, in case that does not help.
    private readonly double[] keptStep = new double[y.Length];
    private readonly (double Above, double Below, double Slope)[] keptKinks = new (double, double, double)[barrier.Kinks.Length];

    /// <summary>Δx and then Δz.</summary>
    public double[] Values => step;

    /// <summary>Factors the metric, and aims all products at zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(double leastStiffness, double mostStiffness)
    {
        for (int row = 0; row < y.Length; row++) stiffness[row] = barrier.Functions[row].Curvature;
        foreach (ref Kink kink in barrier.Kinks.AsSpan())
        {
            kink.Stiffen();
            stiffness[kink.Row] += kink.Stiffness;
        }

        barrier.Cones.Stiffen(stiffness);
        metric.Factor(stiffness, leastStiffness, mostStiffness, barrier.Cones.Boosts);
        FindStep(target: 0, correction: 0, refinements: 0);
    }

    /// <summary>Turns the predictor into the step to take, and gives the shares of it that reach the barrier's edge.</summary>
    /// <param name="products">Their present sum.</param>
    public (double Primal, double Dual) Correct(double products)
    {
        (double primal, double dual) = barrier.LongestShares();
        double centring = products > 0 ? Math.Pow(barrier.ProductsAfter(Math.Min(primal, 1), Math.Min(dual, 1)) / products, 3) : 0;
        double mean = products / Math.Max(barrier.Pairs, 1);
        double target = Math.Clamp(centring, 1e-8, 1) * mean;
        FindStep(target, correction: 1, refinements: 1);
        (primal, dual) = barrier.LongestShares();
        if (Math.Min(primal, dual) >= Misled) return Lengthen(target);

        target = Math.Max(target, 0.3 * mean);
        FindStep(target, correction: 0, refinements: 1);
        return Lengthen(target);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Primal, double Dual) Lengthen(double target)
    {
        (double primal, double dual) = barrier.LongestShares();
        for (int round = 0; round < MostCorrectors && Math.Min(primal, dual) < LongEnough; round++)
        {
            KeepStep();
            (double aimedPrimal, double aimedDual) = (Math.Min(primal + AimedGain, 1), Math.Min(dual + AimedGain, 1));
            foreach (ref Kink kink in barrier.Kinks.AsSpan()) kink.CorrectGoals(target, aimedPrimal, aimedDual);
            StepToGoals(refinements: 1);
            (double longerPrimal, double longerDual) = barrier.LongestShares();
            if (!(Math.Min(longerPrimal, 1) * Math.Min(longerDual, 1) > 1.02 * Math.Min(primal, 1) * Math.Min(dual, 1)))
            {
                RestoreStep();
                break;
            }

            (primal, dual) = (longerPrimal, longerDual);
        }

        return (primal, dual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepStep()
    {
        Kink[] kinks = barrier.Kinks;
        for (int k = 0; k < kinks.Length; k++) keptKinks[k] = (kinks[k].Above.Step, kinks[k].Below.Step, kinks[k].SlopeStep);
        step.CopyTo(keptStep, 0);
        barrier.Cones.KeepStep();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RestoreStep()
    {
        Kink[] kinks = barrier.Kinks;
        for (int k = 0; k < kinks.Length; k++) (kinks[k].Above.Step, kinks[k].Below.Step, kinks[k].SlopeStep) = keptKinks[k];
        keptStep.CopyTo(step, 0);
        barrier.Cones.RestoreStep();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindStep(double target, double correction, int refinements)
    {
        foreach (ref Kink kink in barrier.Kinks.AsSpan()) kink.SetGoals(target, correction);
        barrier.Cones.SetGoals(target, correction);
        StepToGoals(refinements);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepToGoals(int refinements)
    {
        int columns = metric.Columns;
        for (int row = 0; row < y.Length; row++)
        {
            double lag = 0;
            foreach (ref Kink kink in barrier.KinksOf(row))
            {
                kink.Aim(y[row]);
                lag += kink.Stiffness * kink.Lag;
            }

            lags[row] = lag;
            step[row] = row < columns ? -dualResidual[row] - lag : lag == 0 ? 0 : -lag / stiffness[row];
        }

        barrier.Cones.Aim(y, step);
        metric.Solve(step, refinements);
        if (barrier.Cones.Count > 0) barrier.Cones.Follow(y, metric.Image(step), step);
        double[] adjoint = metric.Adjoint(step);
        for (int row = 0; row < y.Length; row++)
        {
            // The slope of a column that is fixed, or on a steep curve, would magnify the rounding of Δx.
            ref ScalarFunction entry = ref barrier.Functions[row];
            if (row >= columns) Share(row, (step[row] - lags[row]) / stiffness[row], step[row]);
            else if (entry.Lower == entry.Upper || entry.IsSmooth) Share(row, step[row], -dualResidual[row] - adjoint[row]);
            else foreach (ref Kink kink in barrier.KinksOf(row)) kink.Follow(kink.Stiffness * (step[row] + kink.Lag));
        }
    }

    // The stiffest kink takes what the others leave, because its own formula would magnify the rounding of Δy.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Share(int row, double pointStep, double slopeStep)
    {
        Span<Kink> kinks = barrier.KinksOf(row);
        if (kinks.IsEmpty) return;

        int stiffest = 0;
        for (int k = 1; k < kinks.Length; k++) stiffest = kinks[k].Stiffness > kinks[stiffest].Stiffness ? k : stiffest;
        slopeStep -= barrier.Functions[row].Curvature * pointStep;
        for (int k = 0; k < kinks.Length; k++)
        {
            if (k == stiffest) continue;
            kinks[k].Follow(kinks[k].Stiffness * (pointStep + kinks[k].Lag));
            slopeStep -= kinks[k].SlopeStep;
        }

        kinks[stiffest].Follow(slopeStep);
    }
}
