using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.Separable;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>Coordinate sweeps over one side of the matrix.</summary>
internal abstract class CoordinateDescentAlgorithm : MatrixMethod
{
    /// <summary>It has stalled after this many rounds in which neither the objective nor the gap gains.</summary>
    private const int Patience = 12;

    /// <summary>What the goal is multiplied by when a point that met it is refused.</summary>
    private const double Tightening = 0.05;

    private double goal;
    private double leastGap = double.PositiveInfinity;
    private double leastValue = double.PositiveInfinity;
    private int idleRounds;

    protected CoordinateDescentAlgorithm(Descent descent, double tolerance)
    {
        Descent = descent;
        goal = 0.9 * tolerance;
    }

    protected Descent Descent { get; }

    public override void Advance(int mostIterations, double mostSpent)
    {
        Iterations += Descent.Round(goal * Math.Abs(Descent.Value), mostIterations, mostSpent);
        FinishRound();
        Descent.Survey();
        Measure();

        bool hasGained = Error < 0.9 * leastGap || Descent.Value < leastValue - (1e-12 * Math.Abs(Descent.Value));
        idleRounds = hasGained ? 0 : idleRounds + 1;
        leastGap = Math.Min(leastGap, Error);
        leastValue = Math.Min(leastValue, Descent.Value);
        HasStalled = idleRounds > Patience || !double.IsFinite(Descent.Value) || goal < RowSystem.Epsilon;
    }

    public override IEnumerable<PrimalDualPair> Offers()
    {
        if (!(Error <= goal) && !(HasStalled && double.IsFinite(Descent.Value))) yield break;
        PrimalDualPair point = Point;
        yield return point with { IsFinal = HasStalled };
        if (Nudged(point) is { } other) yield return other;
        goal = Tightening * Math.Min(goal, Error);
    }

    /// <summary>Another point to try, if this one is refused.</summary>
    protected virtual PrimalDualPair? Nudged(PrimalDualPair point) => null;

    protected virtual void FinishRound()
    {
    }

    /// <summary>The objective of the problem itself, and the gap.</summary>
    protected abstract (double Objective, double Gap) Estimate();

    protected void Measure()
    {
        (Objective, double gap) = Estimate();
        Error = gap == 0 ? 0 : gap / Math.Max(Math.Abs(Objective), Math.Abs(Objective - gap));
        Spent = Descent.Spent;
    }
}
