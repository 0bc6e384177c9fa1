using Google.OrTools.LinearSolver;
using Glop = Google.OrTools.LinearSolver.Solver;
using Unknown = Google.OrTools.LinearSolver.Variable;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Solves a piecewise linear instance by the simplex method of OR-Tools.</summary>
internal static class OutsideSolver
{
    public static bool Takes(Instance instance) =>
        instance.H.Entries.Length == 0 && new[] { instance.F, instance.G }.All(part => part.Core is Core.None or Core.L1 or Core.Hinge);

    /// <summary>None if that fails itself.</summary>
    public static (SolveStatus Status, double Optimum)? Solve(Instance instance)
    {
        (Glop.ResultStatus status, double optimum) = Run(instance, hasObjective: true);
        if (status == Glop.ResultStatus.OPTIMAL) return (SolveStatus.Solved, optimum);
        if (status is not (Glop.ResultStatus.INFEASIBLE or Glop.ResultStatus.UNBOUNDED)) return null;

        // Its presolve does not tell the two apart.
        return Run(instance, hasObjective: false).Status switch
        {
            Glop.ResultStatus.OPTIMAL => (SolveStatus.Unbounded, double.NegativeInfinity),
            Glop.ResultStatus.INFEASIBLE => (SolveStatus.Infeasible, double.PositiveInfinity),
            _ => null,
        };
    }

    private static (Glop.ResultStatus Status, double Optimum) Run(Instance instance, bool hasObjective)
    {
        using Glop glop = Glop.CreateSolver("GLOP");
        Objective objective = glop.Objective();
        Unknown Add(double lower, double upper, double cost)
        {
            Unknown unknown = glop.MakeNumVar(lower, upper, "");
            if (hasObjective) objective.SetCoefficient(unknown, cost);
            return unknown;
        }

        // y − above + below is the kink.
        Unknown Argument(Core core, Entry entry)
        {
            Unknown y = Add(entry.Lower, entry.Upper, entry.Cost);
            if (core == Core.None || entry.Weight == 0) return y;

            double kink = entry.Centre + (core == Core.Hinge ? entry.Parameter : 0);
            Constraint split = glop.MakeConstraint(kink, kink);
            split.SetCoefficient(y, 1);
            split.SetCoefficient(Add(0, double.PositiveInfinity, core == Core.Hinge && entry.Parameter > 0 ? 0 : entry.Weight), -1);
            split.SetCoefficient(Add(0, double.PositiveInfinity, core == Core.Hinge && entry.Parameter < 0 ? 0 : entry.Weight), 1);
            return y;
        }

        Unknown[] x = Array.ConvertAll(instance.F.Entries, entry => Argument(instance.F.Core, entry));
        foreach ((Cell[] row, Entry entry) in instance.A.Rows.Zip(instance.G.Entries))
        {
            Constraint product = glop.MakeConstraint(0, 0);
            product.SetCoefficient(Argument(instance.G.Core, entry), -1);
            foreach ((int j, double value) in row) product.SetCoefficient(x[j], value);
        }

        objective.SetMinimization();
        Glop.ResultStatus status = glop.Solve();
        return (status, status == Glop.ResultStatus.OPTIMAL ? objective.Value() : double.NaN);
    }
}
