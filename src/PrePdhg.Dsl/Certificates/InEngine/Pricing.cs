using PrePdhg.Certificates.Rounding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Proofs;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Engines;

namespace PrePdhg.Certificates.InEngine;

/// <summary>Turns balanced slopes into a lower bound.</summary>
internal sealed class Pricing(Certifier certifier, RepairRoutines routines, SlopeMover mover)
{
    private readonly IBoundProblem problem = certifier.Problem;
    private readonly IEngine engine = certifier.Problem.Engine;
    private readonly Measurement totals = certifier.Problem.Plan.Measurement;
    private readonly double epsilon = certifier.Problem.Bound.Precision.Epsilon;

    /// <summary>The last dual value, with each slope taken at the nearest one in its domain.</summary>
    public double Unscaled { get; private set; }

    /// <summary>That of the slopes once they are scaled into their domains, or negative infinity if that cannot be done.</summary>
    public double DualValue()
    {
        foreach (BalancedVariable variable in routines.Balanced) engine.Bound[variable.Stretch] = mover.StretchOf(variable);
        engine.Run(routines.Price);
        Unscaled = engine[totals.DualValue];
        double gauge = engine[totals.Gauge];
        if (gauge > 1 && double.IsFinite(gauge)) Reprice(RoundingBudget.ScaleIntoDomain(gauge, epsilon));
        return RoundingBudget.IsInDomain(engine[totals.Gauge], epsilon) ? engine[totals.DualValue] : double.NegativeInfinity;
    }

    /// <summary>That less its rounding, and whether later repairs of this kind could end the solve.</summary>
    public (double Bound, bool IsUseful) Bound(double objective)
    {
        if (!(mover.Imbalance <= RoundingBudget.MostImbalance(epsilon))) return (double.NegativeInfinity, IsUseful: false);

        double value = DualValue();
        double ofRounding = certifier.Setup.Allowance.Read((engine[routines.Distance], engine[routines.Farthest]));
        double allowance = ofRounding + engine[routines.WorthOfImbalance];
        return double.IsFinite(value - allowance)
            ? (value - allowance, IsUseful: certifier.Rules.CanAfford(allowance, objective))
            : (double.NegativeInfinity, IsUseful: false);
    }

    private void Reprice(double factor)
    {
        Scalar shrink = problem.Plan.Controls.Shrink;
        engine.Bound[shrink] = factor;
        try
        {
            engine.Run(routines.Price);
        }
        finally
        {
            engine.Bound[shrink] = 1;
        }
    }
}
