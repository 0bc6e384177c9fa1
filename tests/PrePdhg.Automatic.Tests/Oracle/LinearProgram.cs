using Lp = Google.OrTools.LinearSolver;

namespace PrePdhg.Automatic.Tests.Oracle;

/// <summary>
/// The same piecewise linear problem, stated for the simplex method of OR-Tools. An affine value is its coefficients on x.
/// </summary>
internal sealed class LinearProgram(int size) : IDisposable
{
    private readonly Lp.Solver solver = Lp.Solver.CreateSolver("GLOP");
    private readonly List<Lp.Variable> x = [];
    private readonly Dictionary<Lp.Variable, double> costs = [];

    public void AddCost(double[] row, double weight)
    {
        for (int j = 0; j < size; j++) costs[X(j)] = costs.GetValueOrDefault(X(j)) + (weight * row[j]);
    }

    public void Require(double[] row, double lower, double upper) => Constrain(row, 1, lower, upper);

    /// <summary>Adds weight · max over the pieces of (sign · row·x + offset).</summary>
    public void AddMaximum(double weight, IEnumerable<(double[] Row, double Sign, double Offset)> pieces)
    {
        Lp.Variable top = Free();
        costs[top] = weight;
        foreach ((double[] row, double sign, double offset) in pieces)
        {
            Constrain(row, sign, double.NegativeInfinity, -offset).SetCoefficient(top, -1);
        }
    }

    // The solver does not tell infeasible from unbounded, so feasibility is settled first, without costs.
    public (SolveStatus Status, double Optimum) Solve()
    {
        if (solver.Solve() != Lp.Solver.ResultStatus.OPTIMAL) return (SolveStatus.Infeasible, double.PositiveInfinity);
        foreach ((Lp.Variable variable, double cost) in costs) solver.Objective().SetCoefficient(variable, cost);
        return solver.Solve() == Lp.Solver.ResultStatus.OPTIMAL
            ? (SolveStatus.Solved, solver.Objective().Value())
            : (SolveStatus.Unbounded, double.NegativeInfinity);
    }

    public void Dispose() => solver.Dispose();

    private Lp.Variable Free() => solver.MakeNumVar(double.NegativeInfinity, double.PositiveInfinity, "");

    private Lp.Variable X(int index)
    {
        while (x.Count <= index) x.Add(Free());
        return x[index];
    }

    private Lp.Constraint Constrain(double[] row, double sign, double lower, double upper)
    {
        Lp.Constraint constraint = solver.MakeConstraint(lower, upper);
        for (int j = 0; j < size; j++) constraint.SetCoefficient(X(j), sign * row[j]);
        return constraint;
    }
}
