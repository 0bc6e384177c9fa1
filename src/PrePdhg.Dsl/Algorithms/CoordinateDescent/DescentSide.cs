using PrePdhg.Certificates.Separable;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>Coordinate descent on one side of the matrix, and what that means for the problem itself.</summary>
internal abstract class DescentSide(Descent descent)
{
    public Descent Descent => descent;

    /// <summary>Where it is now, in arrays that the caller may keep.</summary>
    public abstract PrimalDualPair Point { get; }

    /// <summary>Whether that always meets the constraints.</summary>
    public abstract bool IsFeasible { get; }

    public static DescentSide Create(SeparableProblem problem, bool isOnRows, PrimalDualPair start, double tolerance, Team team) =>
        isOnRows ? RowDescent.Create(problem, start, tolerance, team) : new ColumnDescent(problem, start, team);

    /// <summary>The objective of the problem itself, and the gap.</summary>
    public abstract (double Objective, double Gap) Estimate();

    /// <summary>Another point to try, if this one is refused.</summary>
    public virtual PrimalDualPair? Nudged(PrimalDualPair point) => null;

    public virtual void FinishRound()
    {
    }

    public virtual void Persist(SolveState state) => descent.Persist(state);
}
