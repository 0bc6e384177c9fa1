using PrePdhg.Certificates.Separable;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.CoordinateDescent;

/// <summary>Coordinate descent on x, for a smooth g. It takes the gradient of g, and never its prox.</summary>
internal sealed class ColumnDescent(SeparableProblem problem, PrimalDualPair start, Team team)
    : DescentSide(new Descent(new Coordinates(problem.A, IsRows: false, problem.F), new RowLoss(problem.G), start.X, team))
{
    public override bool IsFeasible => true;

    public override PrimalDualPair Point => new([.. Descent.X], [.. Descent.Slopes]);

    // A linear row has no curvature to be scaled by, so the sweeps would not follow its value.
    public static bool Fit(SeparableProblem problem) =>
        problem.G.CountOf((in ScalarFunction g) => g.HasKink || g.HasBox || (g.IsFree && g.Linear != 0)) == 0;

    public override (double Objective, double Gap) Estimate() => (Descent.Value, Descent.Gap);
}
