using PrePdhg.Storing;

namespace PrePdhg.Certificates;

/// <summary>One measurement, made relative. Its residuals are pooled over all rows, so they steer a solve but never end it.</summary>
internal readonly record struct Estimate
{
    public static Estimate None => new() { HasDiverged = true };

    /// <summary>The objective at the nearest feasible values.</summary>
    public double Objective { get; init; }

    /// <summary>How far those are.</summary>
    public double Infeasibility { get; init; }

    /// <summary>How far the duals are from feasible.</summary>
    public double DualResidual { get; init; }

    /// <summary>The largest residual, the gap among them. It keeps falling when the optimum is zero.</summary>
    public double Progress { get; init; }

    /// <summary>The infeasibility and the local gaps, less their rounding. While it is large, an audit would find nothing new.</summary>
    public double EstimatedGap { get; init; }

    /// <summary>Whether every row is known to be met, but for the rounding of a projection.</summary>
    public bool MeetsConstraints { get; init; }

    /// <summary>Whether the infeasibility looks like rounding.</summary>
    public bool IsFeasible { get; init; }

    /// <summary>Whether the numbers are NaN or have exploded.</summary>
    public bool HasDiverged { get; init; }

    /// <summary>Itself, written to a state, or what that has in its place.</summary>
    public Estimate Through(SolveState state) => new()
    {
        Objective = state.Pass(Objective),
        Infeasibility = state.Pass(Infeasibility),
        DualResidual = state.Pass(DualResidual),
        Progress = state.Pass(Progress),
        EstimatedGap = state.Pass(EstimatedGap),
        MeetsConstraints = state.Pass(MeetsConstraints),
        IsFeasible = state.Pass(IsFeasible),
        HasDiverged = state.Pass(HasDiverged),
    };

    /// <summary>Two feasible points rank by objective, any others by their residuals.</summary>
    public bool IsBetterThan(in Estimate other)
    {
        if (HasDiverged || other.HasDiverged) return !HasDiverged;
        return IsFeasible && other.IsFeasible ? Objective < other.Objective : Progress < other.Progress;
    }
}
