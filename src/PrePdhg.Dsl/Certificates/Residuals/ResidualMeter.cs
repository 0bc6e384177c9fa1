using PrePdhg.Certificates.Rounding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Engines.Scaling;
using PrePdhg.Numerics.Maps;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Residuals;

/// <summary>Reads the totals of the engine's measurements, and takes bounds from them where f allows.</summary>
internal sealed class ResidualMeter
{
    /// <summary>Where a residual has nothing of its own to be compared with, this share of the data's scale stands in.</summary>
    private const double Floor = 1e-3;

    private const double Explosion = 1e30;

    /// <summary>A bound this many times further out than any entry of x is priced as if it were infinite.</summary>
    private const double HorizonFactor = 100;

    private readonly Plan plan;
    private readonly RoundingAllowance rounding;
    private readonly bool projects;
    private readonly bool hasBall;
    private readonly IEngine engine;
    private readonly Measurement totals;
    private readonly Total[] constraints;
    private readonly Scales scales;
    private readonly StoppingRules rules;
    private readonly double epsilon;
    private double firstSize = double.NaN;
    private double gauge = double.PositiveInfinity;
    private double dualValue;
    private double directBound = double.NegativeInfinity;

    /// <param name="certifier">That of the solve.</param>
    /// <param name="first">The scheme that it begins with.</param>
    public ResidualMeter(Certifier certifier, Scheme first)
    {
        IBoundProblem problem = certifier.Problem;
        rules = certifier.Rules;
        rounding = certifier.Setup.Allowance;
        plan = problem.Plan;
        engine = problem.Engine;
        totals = plan.Measurement;
        scales = problem.Scales;
        epsilon = problem.Bound.Precision.Epsilon;
        projects = first.Projects;
        hasBall = plan.Model.Pieces.Any(piece => piece.Atom is EuclideanBallAtom);
        constraints = [.. totals.TotalZ.Where((_, i) => plan.Model.Terms[i].G.HasDomain)];
        Scheme = first;
        engine.Bound[plan.Controls.Shrink] = 1;
        SetHorizon(scales.Levels.Max(Math.Abs));
    }

    /// <summary>The scheme that runs.</summary>
    public Scheme Scheme { get; set; }

    /// <summary>Whether the last measurement has diverged, so that the engine's duals are of no use.</summary>
    public bool HasDiverged { get; private set; }

    /// <summary>Whether measurements are on course to close the gap by themselves.</summary>
    public bool CanCertify { get; private set; }

    /// <summary>Whether they are at least on course to a bound within ten tolerances.</summary>
    public bool CanBound { get; private set; }

    /// <summary>The squared distance from the constraints.</summary>
    public double Violation { get; private set; }

    /// <summary>The sum of the sizes of the constraints' multipliers.</summary>
    public double TotalMultipliers { get; private set; }

    public double LargestX { get; private set; }

    /// <summary>Takes in the engine's totals after a scheme's <see cref="Scheme.Measure"/>.</summary>
    public Estimate Read()
    {
        double objective = engine[totals.Objective];
        double dual = engine[totals.DualValue];
        double size = Math.Max(Math.Abs(objective), Math.Abs(dual));
        Violation = engine[totals.Violation];
        (TotalMultipliers, LargestX) = (ReadMultipliers(), engine[totals.LargestX]);

        double infeasibility = Relative(totals.Violation, totals.AllowedSize, scales.ConstraintNorm);
        double columnResidual = Relative(totals.PullViolation, totals.PullSize, Math.Max(scales.AdjointNorm, LonePull() / Floor));
        double dualResidual = Math.Max(columnResidual, Relative(totals.DualViolation, totals.DualSize, scales.DualNorm));
        double gap = Math.Abs(objective - dual) + engine[totals.Slack];
        double leastSize = Math.Max(size, Floor * Floor * scales.Objective);
        double residual = Math.Max(Math.Max(infeasibility, dualResidual), gap / leastSize);

        double localGaps = Math.Abs(objective - dual + engine[totals.SignedSlack]);
        double noise = 16 * epsilon * engine[totals.Magnitude];
        double localShare = Math.Max(localGaps - noise, 0) / Math.Max(leastSize, rules.SizeOf(0, 0));
        HasDiverged = HasExploded(objective) || double.IsNaN(residual);

        gauge = HasDiverged || !rounding.IsFinite || MayBallOverflow() ? double.PositiveInfinity : Math.Max(engine[totals.Gauge], 0);
        dualValue = dual;
        double allowance = double.IsFinite(gauge) ? rounding.Read() : double.PositiveInfinity;
        directBound = gauge == 0 ? dual - allowance : double.NegativeInfinity;
        CanCertify = gauge < 2 && allowance <= rules.Tolerance / 2 * rules.SizeOf(objective, dual);
        CanBound = gauge < 2 && rules.CanAfford(allowance, objective);
        if (!HasDiverged) SetHorizon(engine[totals.LargestX]);

        return new Estimate
        {
            Objective = objective,
            RoundingOfData = rounding.OfData(),
            Infeasibility = infeasibility,
            DualResidual = dualResidual,
            Residual = residual,
            EstimatedGap = Math.Max(infeasibility, localShare),
            LocalGaps = localShare,
            MeetsConstraints = engine[totals.LargestMiss] <= 0 || IsProjected(infeasibility, size),
            IsFeasible = infeasibility <= rules.FeasibilityLimit,
            HasDiverged = HasDiverged,
        };
    }

    /// <summary>
    /// The bound from the last measurement, or negative infinity. If z lies outside the dual's domain, that takes another
    /// measurement with z scaled into it, which is only made if the bound is wanted or may end the solve.
    /// </summary>
    public double TakeBound(double objective, bool isWanted)
    {
        if (gauge == 0 || !double.IsFinite(gauge)) return directBound;
        if (!isWanted && objective - dualValue > rules.Tolerance * rules.SizeOf(objective, dualValue)) return double.NegativeInfinity;

        using var shield = StopScope.Never();
        engine.Bound[plan.Controls.Shrink] = RoundingBudget.ScaleIntoDomain(gauge, epsilon);
        engine.Run(Scheme.Measure);
        engine.Bound[plan.Controls.Shrink] = 1;
        gauge = 0;
        bool isFeasible = RoundingBudget.IsInDomain(engine[totals.Gauge], epsilon);
        if (isFeasible) directBound = engine[totals.DualValue] - rounding.Read();
        return directBound;
    }

    public void Persist(SolveState state) => state.Note(ref firstSize);

    // A projection by a transform leaves every row of one grid the same rounding, so their sum speaks for each.
    private bool IsProjected(double infeasibility, double size)
    {
        ProblemModel model = plan.Model;
        if (!projects || infeasibility > Math.Min(RoundingBudget.Transform * epsilon, rules.FeasibilityLimit)) return false;

        FlatOperator<double> map = engine.Operators.Exact.Of(model.Terms[0].Map);
        int[] shape = engine.Bound.WholeShapeOf(model.Terms[0].Space);
        bool isOneGrid = map.Traits.GridRank >= 0 && shape.SkipLast(map.Traits.GridRank).All(length => length == 1);
        double slack = Math.Sqrt(Violation * engine[totals.TotalZ[0]] * engine[totals.LargestZ[0]]);
        return isOneGrid && slack <= rules.Tolerance / 2 * size;
    }

    private double ReadMultipliers()
    {
        double total = 0;
        foreach (Total ofConstraint in constraints) total += engine[ofConstraint];
        return total;
    }

    // A pull that nothing balances is all residual, however small. It is then compared with the terms that cancel in it.
    private double LonePull()
    {
        if (plan.Model.Terms is not [var only] || engine[totals.PullViolation] != engine[totals.PullSize]) return 0;
        return scales.Gains[0] * engine[totals.TotalZ[0]] / Math.Sqrt(engine.Bound.CountOf(only.Space));
    }

    // The loops give a vector whose squares overflow no length, so the conjugate of a ball would vanish and the bound rise.
    private bool MayBallOverflow()
    {
        if (!hasBall) return false;
        double limit = engine.Bound.Precision.IsSingle ? 1e16 : 1e150;
        for (int term = 0; term < totals.TotalZ.Length; term++)
        {
            if (engine[totals.TotalZ[term]] * Math.Max(scales.Gains[term], 1) > limit) return true;
        }

        return false;
    }

    private bool HasExploded(double objective)
    {
        double violation = Violation / (scales.ConstraintNorm * scales.ConstraintNorm);
        double size = engine[totals.Magnitude] + Math.Abs(objective) + (scales.Objective * (1 + violation));
        if (double.IsNaN(firstSize)) firstSize = size + scales.LargestObjective;
        return !(size < Explosion * firstSize);
    }

    private void SetHorizon(double largestX)
    {
        Scalar[] horizons = plan.Controls.Horizon;
        double far = HorizonFactor * (Math.Max(largestX, 0) + scales.X);
        engine.Bound[horizons[0]] = far;
        for (int i = 0; i < scales.Gains.Length; i++) engine.Bound[horizons[i + 1]] = far * scales.Gains[i];
    }

    private double Relative(Total squaredMiss, Total squaredSize, double scale) =>
        engine[squaredMiss] == 0 ? 0 : Math.Sqrt(engine[squaredMiss]) / Math.Max(Math.Sqrt(engine[squaredSize]), Floor * scale);
}
