using PrePdhg.Storing;

namespace PrePdhg.Certificates;

/// <summary>
/// What an algorithm measures at a point. Its residuals are relative, and pooled over all rows, so they never end a solve.
/// </summary>
internal readonly record struct Estimate
{
    /// <summary>The objective at the nearest feasible values.</summary>
    public double Objective { get; init; }

    /// <summary>How far that may be from the objective on the data as given, if the engine holds it rounded.</summary>
    public double RoundingOfData { get; init; }

    /// <summary>How far those values are.</summary>
    public double Infeasibility { get; init; }

    /// <summary>How far the duals are from feasible.</summary>
    public double DualResidual { get; init; }

    /// <summary>The largest residual, the gap among them. It keeps falling when the optimum is zero.</summary>
    public double Residual { get; init; }

    /// <summary>The infeasibility and the local gaps, less their rounding. While it is large, an audit would find nothing new.</summary>
    public double EstimatedGap { get; init; }

    /// <summary>Those local gaps alone.</summary>
    public double LocalGaps { get; init; }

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
        RoundingOfData = state.Pass(RoundingOfData),
        Infeasibility = state.Pass(Infeasibility),
        DualResidual = state.Pass(DualResidual),
        Residual = state.Pass(Residual),
        EstimatedGap = state.Pass(EstimatedGap),
        LocalGaps = state.Pass(LocalGaps),
        MeetsConstraints = state.Pass(MeetsConstraints),
        IsFeasible = state.Pass(IsFeasible),
        HasDiverged = state.Pass(HasDiverged),
    };

    /// <summary>Two feasible points rank by objective, any others by their residuals.</summary>
    public bool IsBetterThan(Estimate? best)
    {
        if (HasDiverged || best is not { } other) return !HasDiverged;
        return IsFeasible && other.IsFeasible ? Objective < other.Objective : Residual < other.Residual;
    }
}
