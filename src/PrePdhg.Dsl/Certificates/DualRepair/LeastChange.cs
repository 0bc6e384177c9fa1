using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.Rounding;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>Moves multipliers or a direction until linear conditions hold to rounding, each against its own size.</summary>
/// <param name="k">The rows.</param>
/// <param name="plan">That of their factor, if one may be used.</param>
internal sealed class LeastChange(RowSystem k, FactorPlan? plan)
{
    private const int MostRefinements = 5;

    /// <summary>Below this many multiplications for each entry of K, a factorisation is quicker than conjugate gradients.</summary>
    private const double CheapFactor = 1000;

    /// <summary>Shares of their usual prices under which the multipliers of a column may be on their way to zero.</summary>
    private static readonly double[] RemnantShares = [1e-13, 1e-10, 1e-7, 1e-4];

    /// <summary>Less damping separates columns that are more nearly parallel, and magnifies rounding where they are parallel.</summary>
    private static readonly double[] Dampings = [1e-12, 1e-20, 1e-28];

    private readonly WeightedGradients gradients = new(k);
    private WeightedFactor? factor;

    /// <summary>The steps of conjugate gradients that may still be spent.</summary>
    public int Budget
    {
        get => gradients.Budget;
        set => gradients.Budget = value;
    }

    public bool HasFactor => plan is not null;

    /// <summary>A solver that a method has at hand, to be tried first.</summary>
    public INormalSolver? Lent { get; set; }

    // Most large problems are repaired without a solve, so its arrays wait for their first use.
    private double[] Residual => field ??= new double[k.Columns];

    private double[] Sizes => field ??= new double[k.Columns];

    private double[] Solution => field ??= new double[k.Columns];

    private double[] Image => field ??= new double[k.Rows];

    private double[] RowSizes => field ??= new double[k.Rows];

    /// <summary>
    /// Whether Kᵀw is zero to the rounding of each column's own terms. A proof may not use the inspection's
    /// floors, because multipliers that have run off in other rows raise those until any miss passes.
    /// </summary>
    public bool IsBalanced(double[] w) => k.RelativeDualResidual(w, Residual, Sizes) <= RoundingBudget.Residual;

    /// <summary>Makes Kᵀw zero by the least change under the weights. A row without weight stays as it is.</summary>
    /// <param name="w">The multipliers.</param>
    /// <param name="weights">How readily each moves.</param>
    /// <param name="floors">What is added to the size of each column, if anything.</param>
    public bool Balance(double[] w, double[] weights, double[]? floors) => Refine(w, weights, () => Imbalance(w, floors), solver =>
    {
        solver.Solve(Residual, Solution);
        k.Apply(Solution, Image);
        for (int i = 0; i < w.Length; i++)
        {
            if (weights[i] > 0) w[i] -= weights[i] * Image[i];
        }
    });

    /// <summary>Makes Kd zero in the rows that have a weight.</summary>
    public bool Silence(double[] d, double[] weights) => Refine(d, weights, () => Loudest(d, weights), solver =>
    {
        for (int i = 0; i < Image.Length; i++) Image[i] *= weights[i];
        k.ApplyTransposed(Image, Residual);
        solver.Solve(Residual, Solution);
        for (int j = 0; j < d.Length; j++) d[j] = weights[j] > 0 ? 0 : d[j] - Solution[j];
    });

    /// <summary>
    /// Zeroes and pins the multipliers of columns that stay out of balance. Where all of a column's multipliers should
    /// vanish, solving only ever shrinks them. It tells whether there were any.
    /// </summary>
    public bool ClearUnbalanced(double[] w, double[] weights)
    {
        k.RelativeDualResidual(w, Residual, Sizes);
        for (int j = 0; j < k.Columns; j++) Solution[j] = IsFarOff(Residual[j], Sizes[j]) ? 1 : 0;
        return ClearMarkedColumns(w, weights, sparesPinned: true);
    }

    /// <summary>The same for columns that miss by any amount, if their multipliers are all but zero beside these prices.</summary>
    public bool ClearRemnants(double[] w, double[] weights, double[] prices)
    {
        k.RelativeDualResidual(w, Residual, Sizes);

        // The least go first, since they alone may be what keeps the others out of balance.
        foreach (double share in RemnantShares)
        {
            k.ColumnSizes(prices, Solution);
            for (int j = 0; j < k.Columns; j++)
            {
                bool isRemnant = Sizes[j] < share * Solution[j];
                Solution[j] = isRemnant && Math.Abs(Residual[j]) > RoundingBudget.Residual * Sizes[j] ? 1 : 0;
            }

            if (ClearMarkedColumns(w, weights, sparesPinned: false)) return true;
        }

        return false;
    }

    /// <summary>The same for the entries of a direction, in rows that stay far from zero.</summary>
    public bool ClearUnsilenced(double[] d, double[] weights)
    {
        Loudest(d, weights);
        for (int i = 0; i < k.Rows; i++) Image[i] = weights[i] > 0 && IsFarOff(Image[i], RowSizes[i]) ? 1 : 0;
        k.ColumnSizes(Image, Sizes);

        bool hasCleared = false;
        for (int j = 0; j < k.Columns; j++)
        {
            if (Sizes[j] == 0) continue;
            hasCleared |= d[j] != 0;
            d[j] = 0;
            weights[j] = 1 / Math.Pow(k.Units.OfRow[j], 2);
        }

        return k.AllReduce.Any(hasCleared);
    }

    private static bool IsFarOff(double miss, double size) => Math.Abs(miss) > 1e-8 * size;

    private double Imbalance(double[] w, double[]? floors)
    {
        double worst = k.RelativeDualResidual(w, Residual, Sizes);
        if (floors is null || !(worst > 0)) return worst;

        worst = 0;
        for (int j = 0; j < k.Columns; j++)
        {
            if (Residual[j] != 0) worst = Math.Max(worst, Math.Abs(Residual[j]) / (Sizes[j] + floors[j]));
        }

        return worst;
    }

    // The solution array holds the marks.
    private bool ClearMarkedColumns(double[] w, double[] weights, bool sparesPinned)
    {
        k.RowSizes(Solution, RowSizes);
        bool hasCleared = false;
        for (int i = 0; i < k.Rows; i++)
        {
            if (RowSizes[i] == 0 || (sparesPinned && weights[i] == 0)) continue;
            hasCleared |= w[i] != 0;
            w[i] = 0;
            weights[i] = 0;
        }

        return k.AllReduce.Any(hasCleared);
    }

    private double Loudest(double[] d, double[] weights)
    {
        k.Apply(d, Image);
        k.RowSizes(d, RowSizes);
        double worst = 0;
        for (int i = 0; i < k.Rows; i++)
        {
            if (weights[i] > 0 && Image[i] != 0) worst = Math.Max(worst, Math.Abs(Image[i]) / RowSizes[i]);
        }

        return k.AllReduce.Largest(worst);
    }

    /// <param name="values">What is corrected.</param>
    /// <param name="weights">For the solvers.</param>
    /// <param name="measure">Gives the worst miss, and leaves what <paramref name="correct"/> reads.</param>
    /// <param name="correct">Makes one correction.</param>
    private bool Refine(double[] values, double[] weights, Func<double> measure, Action<INormalSolver> correct)
    {
        double miss = measure();
        if (miss == 0) return true;

        foreach (INormalSolver solver in Solvers(weights))
        {
            double[] before = [.. values];
            double missBefore = miss;
            for (int round = 0; round < MostRefinements; round++)
            {
                // Nearly parallel columns hide a real error under rounding, so a factor corrects once more than seems needed.
                bool isLast = miss <= RoundingBudget.Residual;
                correct(solver);
                miss = measure();
                if (miss <= RoundingBudget.Residual && (isLast || solver == gradients)) break;
            }

            if (miss <= RoundingBudget.Residual) return true;
            if (miss < missBefore || solver is WeightedFactor { IsDamped: false }) continue;
            before.CopyTo(values, 0);
            miss = measure();
        }

        return miss <= RoundingBudget.Residual;
    }

    // From the cheapest to the most exact.
    private IEnumerable<INormalSolver> Solvers(double[] weights)
    {
        if (Lent is not null)
        {
            Lent.Weigh(weights, Dampings[0]);
            yield return Lent;
        }

        if (Lent is null && Budget > 0 && (plan is null || plan.Cost > CheapFactor * plan.K.EntryCount))
        {
            gradients.Weigh(weights, 0);
            yield return gradients;
        }

        if (plan is null) yield break;
        factor ??= new WeightedFactor(plan);
        foreach (double damping in Dampings)
        {
            factor.Weigh(weights, damping);
            yield return factor;
            if (!factor.IsDamped) yield break;
        }
    }
}
