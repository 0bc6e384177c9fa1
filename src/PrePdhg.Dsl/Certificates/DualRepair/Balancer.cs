using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>
/// Moves z by least squares until some columns have the slopes that f has at x. A row moves as readily as its slope has room.
/// </summary>
internal sealed class Balancer(SeparableFunction f, int[] columns, double[] weights, SaddleSystem system)
{
    /// <summary>The share by which the diagonal is raised, in case columns repeat each other.</summary>
    private const double Damping = 1e-14;

    /// <summary>None if its factorisation would cost too much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Balancer? TryCreate(SeparableProblem problem, int[] columns, PrimalDualPair point, double mostCost, Team team)
    {
        var weights = new double[point.Z.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            problem.G.Read(i, out ScalarFunction g);
            weights[i] = Math.Sqrt(g.Curvature > 0 ? g.Curvature : Math.Min(point.Z[i] - g.LeastSlope, g.MostSlope - point.Z[i]));
        }

        WrittenMatrix picked = problem.A.PickColumns(columns, weights, spare: null, team);
        if (SaddleSystem.TryPlan(picked, hasRigidRows: true, mostCost) is not { } system) return null;

        var diagonal = new double[weights.Length + columns.Length];
        Array.Fill(diagonal, 1);
        for (int k = 0; k < columns.Length; k++)
        {
            if (picked.SquaredRowNorms[k] > 0) diagonal[weights.Length + k] = Damping * picked.SquaredRowNorms[k];
        }

        system.Factor(diagonal, team);
        return new Balancer(problem.F, columns, weights, system);
    }

    /// <param name="point">Takes the change.</param>
    /// <param name="adjoint">Its Aᵀz.</param>
    /// <param name="team">The threads.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct(PrimalDualPair point, double[] adjoint, Team team)
    {
        var values = new double[weights.Length + columns.Length];
        for (int k = 0; k < columns.Length; k++)
        {
            int j = columns[k];
            f.Read(j, out ScalarFunction entry);
            (double least, double most) = entry.Slopes(point.X[j]);
            values[weights.Length + k] = -adjoint[j] - ScalarFunction.Clamp(-adjoint[j], least, most);
        }

        system.Solve(values, team);
        for (int i = 0; i < weights.Length; i++) point.Z[i] += weights[i] * values[i];
    }
}
