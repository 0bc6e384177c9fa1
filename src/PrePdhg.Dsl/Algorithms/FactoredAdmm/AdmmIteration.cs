using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.Rows;
using PrePdhg.Numerics;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>
/// ADMM on min h(Kx) with a penalty for each row. That is PDHG with the exact metric M1 = KᵀRK, so neither the scales of
/// the columns nor the angles between them matter. Between epochs the penalties adapt, and the metric is factored anew.
/// </summary>
internal sealed class AdmmIteration
{
    private readonly RowProblem problem;
    private readonly RowSystem k;
    private readonly INormalSolver factor;
    private readonly double damping;
    private readonly Penalties penalties;
    private readonly bool seeksFeasibility;

    // x is origin + offset, and Kx is image.High + rows. Iterating on the small parts keeps large constants out of the arithmetic.
    private readonly double[] origin;
    private readonly double[] offset;
    private readonly Image image;
    private readonly double[] rows;
    private readonly double[] push;
    private readonly double[] adjoint;
    private readonly double[] change;
    private Pair now;
    private Pair next;

    /// <param name="problem">The problem.</param>
    /// <param name="metric">Factors its metric.</param>
    /// <param name="scales">Give the start and the first penalties.</param>
    /// <param name="seeksFeasibility">Whether to ignore the objective.</param>
    public AdmmIteration(RowProblem problem, ExactMetric metric, RowScales scales, bool seeksFeasibility)
    {
        this.problem = problem;
        this.seeksFeasibility = seeksFeasibility;
        k = problem.K;
        factor = metric.Create();
        damping = metric.Damping;
        penalties = new Penalties(problem, scales.Penalties);
        origin = [.. scales.Start];
        offset = new double[k.Columns];
        adjoint = new double[k.Columns];
        change = new double[k.Columns];
        image = new Image(k.Rows);
        rows = new double[k.Rows];
        push = new double[k.Rows];
        now = new Pair(k.Rows);
        next = new Pair(k.Rows);
        k.Apply(origin, image);
        PointDrift = new double[k.Columns];
        SlopeDrift = new double[k.Rows];
    }

    /// <summary>How x moved in the last iteration.</summary>
    public double[] PointDrift { get; }

    /// <summary>How the multipliers did.</summary>
    public double[] SlopeDrift { get; }

    public double[] Multipliers => [.. now.Slope];

    public double[] Penalties => penalties.Values;

    /// <summary>The point as f's prox left it, and so inside f's domain.</summary>
    public double[] Point => [.. origin.Select((entry, j) => entry + now.Point[j])];

    /// <summary>Adapts the penalties to the last epoch, and factors their metric.</summary>
    public void BeginEpoch()
    {
        penalties.Adapt(origin, now.Slope);
        Recentre();
        factor.Weigh(Penalties, damping);
    }

    public void Iterate()
    {
        k.Apply(offset, rows);
        for (int i = 0; i < rows.Length; i++) rows[i] += image.Low[i];
        if (seeksFeasibility) Confine();
        else problem.Step(image.High, now with { Point = rows }, Penalties, next);

        for (int i = 0; i < rows.Length; i++)
        {
            // On a straight part the point stays, which a prox with a long step only finds to its own rounding.
            SlopeDrift[i] = next.Slope[i] - now.Slope[i];
            if (SlopeDrift[i] == 0 && next.Point[i] != now.Point[i] && problem.IsAlone(i)) next.Point[i] = rows[i];
            penalties.Note(i, rows[i] - next.Point[i], next.Point[i] - now.Point[i]);
            push[i] = (Penalties[i] * (next.Point[i] - rows[i])) - next.Slope[i];
        }

        (now, next) = (next, now);
        k.ApplyTransposed(push, adjoint);
        factor.Solve(adjoint, change);
        for (int j = 0; j < offset.Length; j++) offset[j] += change[j];
        change.CopyTo(PointDrift, 0);
    }

    /// <summary>Call it between epochs.</summary>
    public void Persist(SolveState state)
    {
        state.Note(origin);
        state.Note(offset);
        state.Note(image.High);
        state.Note(now.Point);
        state.Note(now.Slope);
        penalties.Persist(state);
    }

    private void Confine()
    {
        for (int i = 0; i < rows.Length; i++) push[i] = rows[i] + (now.Slope[i] / Penalties[i]);
        problem.Evaluate(image.High, push, next.Point);
        for (int i = 0; i < rows.Length; i++) next.Slope[i] = Penalties[i] * (push[i] - next.Point[i]);
    }

    private void Recentre()
    {
        image.High.CopyTo(push, 0);
        for (int j = 0; j < origin.Length; j++) (origin[j], offset[j]) = CarefulSum.TwoSum(origin[j], offset[j]);
        k.Apply(origin, image);
        for (int i = 0; i < rows.Length; i++) now.Point[i] += push[i] - image.High[i];
    }
}
