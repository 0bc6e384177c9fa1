using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>
/// Coordinate ascent on z, for a strongly convex f. A few entries of x may lack curvature, as an intercept does.
/// They take proximal steps between rounds, which is the method of multipliers on the dual.
/// </summary>
internal sealed class RowDescent : DescentSide
{
    private const int MostFlatColumns = 16;

    /// <summary>An anchor that moves by more than this share of its last move is held too stiffly.</summary>
    private const double SlowPace = 0.3;
    private const double Loosening = 4;

    private readonly SeparableProblem problem;
    private readonly double tolerance;
    private readonly ConjugateLoss loss;
    private readonly double[] anchor;
    private readonly int[] flat;
    private readonly double[] loosest;
    private double lastMove = double.PositiveInfinity;
    private double worthOfMove;

    private RowDescent(SeparableProblem problem, Descent descent, ConjugateLoss loss, double[] anchor, int[] flat, double tolerance)
        : base(descent)
    {
        this.problem = problem;
        this.tolerance = tolerance;
        this.loss = loss;
        this.anchor = anchor;
        this.flat = flat;
        loosest = Array.ConvertAll(flat, j => 1e-4 * loss.Stiffness[j]);
    }

    public override bool IsFeasible => false;

    public override PrimalDualPair Point
    {
        get
        {
            var x = new double[anchor.Length];
            TensorPrimitives.Subtract<double>(0, Descent.Slopes, x);
            return new PrimalDualPair(x, [.. Descent.X]);
        }
    }

    public static bool Fit(SeparableProblem problem) =>
        problem.F.CountOf((in ScalarFunction f) => f.Curvature == 0) <= Math.Min(MostFlatColumns, problem.F.Count / 2)
        && problem.G.CountOf((in ScalarFunction g) => !ScalarRules.TryConjugate(g, out _)) == 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RowDescent Create(SeparableProblem problem, PrimalDualPair start, double tolerance, Team team)
    {
        ScalarFunction[] conjugates = problem.G.ToArray();
        for (int i = 0; i < conjugates.Length; i++)
        {
            ScalarRules.TryConjugate(conjugates[i], out ScalarFunction conjugate);
            conjugates[i] = conjugate;
            start.Z[i] = conjugate.Confine(start.Z[i]);
        }

        var loss = new ConjugateLoss(problem.F, start.X);
        int[] flat = HoldFlatColumns(problem, loss.Stiffness);
        var descent = new Descent(new Coordinates(problem.A, IsRows: true, new SeparableFunction(conjugates)), loss, start.Z, team);
        return new RowDescent(problem, descent, loss, start.X, flat, tolerance);
    }

    public override (double Objective, double Gap) Estimate() => (Descent.Gap - Descent.Value, Descent.Gap + worthOfMove);

    // Where f is what holds x back, the rows' kinks are steep behind it and flat ahead. A small part of the tolerance buys a way off them.
    public override PrimalDualPair Nudged(PrimalDualPair point)
    {
        double[] x = [.. point.X];
        DenseRows<double>.Add(point.X, tolerance / 10, x);
        return problem.Confined(x, point.Z);
    }

    public override void FinishRound()
    {
        if (flat.Length == 0) return;

        double move = 0;
        worthOfMove = 0;
        foreach (int j in flat)
        {
            double step = -Descent.Slopes[j] - anchor[j];
            anchor[j] += step;
            move += loss.Stiffness[j] * step * step;
            worthOfMove += loss.Stiffness[j] * Math.Abs(step * anchor[j]);
        }

        bool isSlow = move > SlowPace * SlowPace * lastMove && worthOfMove > Descent.Gap;
        for (int k = 0; k < flat.Length && isSlow; k++) loss.Stiffness[flat[k]] = Math.Max(loss.Stiffness[flat[k]] / Loosening, loosest[k]);
        lastMove = move;
        Descent.Reread(isReshaped: isSlow);
    }

    public override void Persist(SolveState state)
    {
        state.Note(anchor);
        state.Note(loss.Stiffness);
        state.Note(ref lastMove);
        state.Note(ref worthOfMove);
        base.Persist(state);
    }

    // A flat column starts with a fixed share of what all the others add to the rows' curvature.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] HoldFlatColumns(SeparableProblem problem, double[] stiffness)
    {
        const double Share = 0.1;
        if (problem.F.CountOf((in ScalarFunction f) => f.Curvature == 0) == 0) return [];

        List<int> flat = [];
        double[] norms = problem.A.SquaredColumnNorms;
        double others = 0;
        for (int j = 0; j < norms.Length; j++)
        {
            problem.F.Read(j, out ScalarFunction f);
            if (f.Curvature == 0) flat.Add(j);
            else others += norms[j] / f.Curvature;
        }

        foreach (int j in flat) stiffness[j] = norms[j] > 0 && others > 0 ? norms[j] / (Share * others) : 1;
        return [.. flat];
    }
}
