using System.Numerics;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Engines.Scaling;
using PrePdhg.Numerics.Maps;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.Residuals;

/// <summary>Reads the totals of the engine's measurements, and takes bounds from them where f allows.</summary>
internal sealed class ResidualMeter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Where a residual has nothing of its own to be compared with, this share of the data's scale stands in.</summary>
    private const double Floor = 1e-3;

    private const double Explosion = 1e30;

    /// <summary>A bound this many times further out than any entry of x is priced as if it were infinite.</summary>
    private const double HorizonFactor = 100;

    private const double ProjectionRoundings = 1e4;

    private readonly Setup<T> setup;
    private readonly Engine<T> engine;
    private readonly Measurement totals;
    private readonly Scales<T> scales;
    private readonly StoppingRules rules;
    private readonly double epsilon;
    private double firstSize = double.NaN;
    private double gauge;
    private double hopedBound;

    public ResidualMeter(Setup<T> setup, StoppingRules rules)
    {
        this.setup = setup;
        this.rules = rules;
        engine = setup.Engine;
        totals = setup.Plan.Measurement;
        scales = setup.Scales;
        epsilon = setup.Bound.Precision.Epsilon;
        engine.Bound[setup.Plan.Controls.Shrink] = 1;
        SetHorizon(scales.Levels.Max(Math.Abs));
    }

    /// <summary>Whether measurements are on course to close the gap by themselves.</summary>
    public bool CanCertify { get; private set; }

    /// <summary>The squared distance from the constraints.</summary>
    public double Violation { get; private set; }

    /// <summary>Takes in the engine's totals after a scheme's <see cref="Scheme.Measure"/>.</summary>
    public Estimate Read()
    {
        double objective = engine[totals.Objective];
        double dual = engine[totals.DualValue];
        double size = Math.Max(Math.Abs(objective), Math.Abs(dual));
        Violation = engine[totals.Violation];

        double infeasibility = Relative(totals.Violation, totals.AllowedSize, scales.ConstraintNorm);
        double pullResidual = Relative(totals.PullViolation, totals.PullSize, scales.AdjointNorm);
        double dualResidual = Math.Max(pullResidual, Relative(totals.DualViolation, totals.DualSize, scales.DualNorm));
        double gap = Math.Abs(objective - dual) + engine[totals.Slack];
        double leastSize = Math.Max(size, Floor * Floor * scales.Objective);
        double progress = Math.Max(Math.Max(infeasibility, dualResidual), gap / leastSize);

        double localGaps = Math.Abs(objective - dual + engine[totals.SignedSlack]);
        double noise = 16 * epsilon * engine[totals.Magnitude];
        bool hasDiverged = HasExploded(objective) || double.IsNaN(progress);

        gauge = hasDiverged || !setup.Allowance.IsFinite ? double.PositiveInfinity : Math.Max(engine[totals.Gauge], 0);
        hopedBound = dual;
        double allowance = double.IsFinite(gauge) ? setup.Allowance.Read(scales.Adjoint) : double.PositiveInfinity;
        if (gauge == 0) rules.Raise(dual - allowance);
        CanCertify = gauge < 2 && allowance <= rules.Tolerance / 2 * rules.SizeOf(objective, dual);
        if (!hasDiverged) SetHorizon(engine[totals.LargestX]);

        return new Estimate
        {
            Objective = objective,
            Infeasibility = infeasibility,
            DualResidual = dualResidual,
            Progress = progress,
            EstimatedGap = Math.Max(infeasibility, Math.Max(localGaps - noise, 0) / Math.Max(leastSize, rules.SizeOf(0, 0))),
            MeetsConstraints = engine[totals.LargestMiss] <= 0 || IsProjected(infeasibility, size),
            IsFeasible = infeasibility <= rules.FeasibilityLimit,
            HasDiverged = hasDiverged,
        };
    }

    /// <summary>Measures again with z scaled into the dual's domain, if that gives a bound and one is wanted or may end the solve.</summary>
    public void Certify(Scheme scheme, in Estimate point, bool isWanted)
    {
        if (gauge == 0 || !double.IsFinite(gauge)) return;
        if (!isWanted && point.Objective - hopedBound > rules.Tolerance * rules.SizeOf(point.Objective, hopedBound)) return;

        Scalar shrink = setup.Plan.Controls.Shrink;
        engine.Bound[shrink] = 1 / (gauge * (1 + (4 * epsilon)));
        engine.Run(scheme.Measure);
        engine.Bound[shrink] = 1;
        if (engine[totals.Gauge] <= 1 + (64 * epsilon)) rules.Raise(engine[totals.DualValue] - setup.Allowance.Read(scales.Adjoint));
    }

    public void Persist(SolveState state)
    {
        state.Note(ref firstSize);
    }

    // A projection by a transform leaves every row of one grid the same rounding, so their sum speaks for each.
    private bool IsProjected(double infeasibility, double size)
    {
        ProblemModel model = setup.Plan.Model;
        if (!setup.FirstScheme.Projects || infeasibility > Math.Min(ProjectionRoundings * epsilon, rules.FeasibilityLimit)) return false;

        FlatOperator<double> map = engine.Operators.Exact.Of(model.Terms[0].Map);
        bool isOneGrid = map.Traits.GridRank >= 0 && engine.Bound.WholeShapeOf(model.Terms[0].Space).SkipLast(map.Traits.GridRank).All(length => length == 1);
        double slack = Math.Sqrt(Violation * engine[totals.TotalZ[0]] * engine[totals.LargestZ[0]]);
        return isOneGrid && slack <= rules.Tolerance / 2 * size;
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
        Scalar[] horizons = setup.Plan.Controls.Horizon;
        double far = HorizonFactor * (Math.Max(largestX, 0) + scales.X);
        engine.Bound[horizons[0]] = far;
        for (int i = 0; i < scales.Gains.Length; i++) engine.Bound[horizons[i + 1]] = far * scales.Gains[i];
    }

    private double Relative(Total squaredMiss, Total squaredSize, double scale) =>
        engine[squaredMiss] == 0 ? 0 : Math.Sqrt(engine[squaredMiss]) / Math.Max(Math.Sqrt(engine[squaredSize]), Floor * scale);
}
