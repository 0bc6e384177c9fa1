using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Storing;
using static PrePdhg.Numerics.Saddles.Lorentz;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// The second-order cones under a barrier. Each has a slack s near y − apex and a dual λ, both strictly inside, and its slope is −λ.
/// Steps are scaled after Nesterov and Todd, by the multiple W of a boost with Wλ = W⁻¹s. Its arrays are over the rows of A.
/// </summary>
internal sealed class ConeBarrier
{
    public const double RowBytes = (11 * sizeof(double)) + sizeof(int);

    private readonly int[][] cones;
    private readonly int columns;
    private readonly double[] apexes;
    private readonly double[] slacks;
    private readonly double[] duals;
    private readonly double[] slackSteps;
    private readonly double[] dualSteps;
    private readonly double[] keptSteps;

    // For each cone, the multiple in W.
    private readonly double[] scales;

    // Wλ, and what Δs + W²Δλ is to be.
    private readonly double[] scaled;
    private readonly double[] aims;
    private readonly double[] work;

    public ConeBarrier(SeparableProblem problem)
    {
        cones = problem.Cones;
        columns = problem.F.Count;
        double[] OverRows() => new double[cones.Length > 0 ? problem.G.Count : 0];
        (apexes, slacks, duals, slackSteps, dualSteps) = (OverRows(), OverRows(), OverRows(), OverRows(), OverRows());
        (Boosts, scaled, aims, work) = (OverRows(), OverRows(), OverRows(), OverRows());
        keptSteps = new double[2 * apexes.Length];
        scales = new double[cones.Length];
        Rows = [.. cones.SelectMany(cone => cone)];
        foreach (int i in Rows)
        {
            problem.G.Read(i, out ScalarFunction entry);
            apexes[i] = entry.Lower;
        }
    }

    public int Count => cones.Length;

    /// <summary>Those of all cones.</summary>
    public int[] Rows { get; }

    /// <summary>The boosts of the last <see cref="Stiffen"/>.</summary>
    public double[] Boosts { get; }

    public double ApexOf(int row) => apexes[row];

    /// <summary>Puts each slack well inside, and its dual where their product is the given one.</summary>
    public void Centre(double[] y, double[] units, double move, double product)
    {
        foreach (int[] cone in cones)
        {
            foreach (int i in cone) slacks[i] = y[columns + i] - apexes[i];
            double rest = LengthOfRest(cone, slacks);
            slacks[cone[0]] = Math.Max(slacks[cone[0]], rest) + Math.Max(move * units[columns + cone[0]], rest);
            double gain = product / Determinant(cone, slacks);
            foreach (int i in cone) duals[i] = (i == cone[0] ? gain : -gain) * slacks[i];
        }
    }

    /// <summary>Writes the slopes, and gives the sum of the products, the worth of the misses, and the most that y lies outside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Products, double Worth, double Miss) Measure(double[] y, double[] units, double[] slopes)
    {
        (double products, double worth, double miss) = (0, 0, 0);
        foreach (int[] cone in cones)
        {
            foreach (int i in cone)
            {
                slopes[columns + i] = -duals[i];
                work[i] = y[columns + i] - apexes[i];
                worth += Math.Abs((work[i] - slacks[i]) * duals[i]);
            }

            products += Dot(cone, slacks, duals);
            miss = Math.Max(miss, (LengthOfRest(cone, work) - work[cone[0]]) / units[columns + cone[0]]);
        }

        return (products, worth, miss);
    }

    /// <summary>Works out W, and writes one over its squared multiple as the stiffness of the rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Stiffen(double[] stiffness)
    {
        for (int k = 0; k < cones.Length; k++)
        {
            int[] cone = cones[k];
            (double ofSlack, double ofDual) = (Math.Sqrt(Determinant(cone, slacks)), Math.Sqrt(Determinant(cone, duals)));
            double size = Math.Sqrt(2 * (1 + (Dot(cone, slacks, duals) / ofSlack / ofDual)));
            scales[k] = Math.Sqrt(ofSlack / ofDual);
            foreach (int i in cone)
            {
                Boosts[i] = ((slacks[i] / ofSlack) - (duals[i] / ofDual)) / size;
                scaled[i] = scales[k] * duals[i];
                stiffness[columns + i] = ofDual / ofSlack;
            }

            Boosts[cone[0]] = Math.Sqrt(1 + DotOfRests(cone, Boosts, Boosts));
            Boost(cone, Boosts, sign: 1, scaled);
        }
    }

    /// <inheritdoc cref="Kink.SetGoals"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetGoals(double target, double correction)
    {
        for (int k = 0; k < cones.Length; k++)
        {
            int[] cone = cones[k];
            int head = cone[0];
            WriteGoal(cone, target, correction);

            // The goal over Wλ in the cone's own product, a ∘ b = (aᵀb, a₀b₁ + b₀a₁), less Wλ itself.
            double first = ((scaled[head] * aims[head]) - DotOfRests(cone, scaled, aims)) / Determinant(cone, scaled);
            foreach (int i in cone) aims[i] = i == head ? first : (aims[i] - (first * scaled[i])) / scaled[head];
            Boost(cone, Boosts, sign: 1, aims);
            foreach (int i in cone) aims[i] = (scales[k] * aims[i]) - slacks[i];
        }
    }

    /// <summary>Writes the right sides of its rows.</summary>
    public void Aim(double[] y, double[] right)
    {
        foreach (int i in Rows) right[columns + i] = aims[i] - MissOf(i, y);
    }

    /// <summary>Completes the step. The slack follows AΔx, so that an inexact solve adds nothing to the misses.</summary>
    public void Follow(double[] y, double[] imageOfStep, double[] step)
    {
        foreach (int i in Rows) (slackSteps[i], dualSteps[i]) = (imageOfStep[i] + MissOf(i, y), -step[columns + i]);
    }

    /// <summary>One over the share of the step at which a slack or a dual first reaches the edge.</summary>
    public double LargestHaste()
    {
        double largest = 0;
        foreach (int[] cone in cones) largest = Math.Max(largest, Math.Max(Haste(cone, slacks, slackSteps), Haste(cone, duals, dualSteps)));
        return largest;
    }

    public double ProductsAfter(double share)
    {
        double sum = 0;
        foreach (int i in Rows) sum += (slacks[i] + (share * slackSteps[i])) * (duals[i] + (share * dualSteps[i]));
        return sum;
    }

    public void Move(double share)
    {
        foreach (int i in Rows) (slacks[i], duals[i]) = (slacks[i] + (share * slackSteps[i]), duals[i] + (share * dualSteps[i]));
    }

    public void KeepStep()
    {
        slackSteps.CopyTo(keptSteps, 0);
        dualSteps.CopyTo(keptSteps, slackSteps.Length);
    }

    public void RestoreStep()
    {
        Array.Copy(keptSteps, slackSteps, slackSteps.Length);
        Array.Copy(keptSteps, slackSteps.Length, dualSteps, 0, dualSteps.Length);
    }

    /// <summary>The rows of the cones that are on their way to their apexes, because their duals stay inside.</summary>
    public IEnumerable<int> Vanishing(double[] units, (double Move, double Price) usual) =>
        from cone in cones
        let unit = units[columns + cone[0]]
        where slacks[cone[0]] / unit / usual.Move < (duals[cone[0]] - LengthOfRest(cone, duals)) * unit / usual.Price
        from row in cone
        select row;

    public void Persist(SolveState state)
    {
        if (Count == 0) return;
        state.Note(slacks);
        state.Note(duals);
    }

    private double MissOf(int row, double[] y) => y[columns + row] - apexes[row] - slacks[row];

    // The target at the head, less a share of (W⁻¹Δs) ∘ (WΔλ), in which the multiples cancel.
    private void WriteGoal(int[] cone, double target, double correction)
    {
        int head = cone[0];
        foreach (int i in cone) (aims[i], work[i]) = correction == 0 ? (0, 0) : (-correction * slackSteps[i], dualSteps[i]);
        Boost(cone, Boosts, sign: -1, aims);
        Boost(cone, Boosts, sign: 1, work);

        double product = Dot(cone, aims, work);
        foreach (int i in cone.AsSpan(1)) aims[i] = (aims[head] * work[i]) + (work[head] * aims[i]);
        aims[head] = target + product;
    }
}
