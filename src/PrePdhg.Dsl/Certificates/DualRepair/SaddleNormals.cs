using System.Runtime.CompilerServices;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>Solves with KᵀWK by a factorisation on a matrix that is all of K below its identity.</summary>
/// <param name="system">That factorisation.</param>
/// <param name="team">The threads.</param>
/// <param name="translate">Gives weights for its rows, if they are arranged in another way.</param>
internal sealed class SaddleNormals(SaddleSystem system, Team team, Func<double[], double[]>? translate = null) : INormalSolver
{
    /// <summary>The inverse weight of a row that has none.</summary>
    private const double Slack = 1e100;

    private readonly WrittenMatrix a = system.Matrix;

    public bool IsDamped => true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(double[] weights, double damping)
    {
        weights = translate?.Invoke(weights) ?? weights;

        // The square of a column's absolute sum bounds its share of the diagonal.
        var roots = new double[a.Rows];
        var diagonal = new double[weights.Length];
        for (int i = 0; i < roots.Length; i++) roots[i] = Math.Sqrt(weights[a.Columns + i]);
        a.Apply(roots, diagonal, Use.Transposed | Use.Absolute, team);
        for (int j = 0; j < a.Columns; j++)
        {
            double damped = weights[j] + (damping * diagonal[j] * diagonal[j]);
            diagonal[j] = damped > 0 ? damped : Slack;
        }

        for (int row = a.Columns; row < weights.Length; row++) diagonal[row] = weights[row] > 0 ? 1 / weights[row] : Slack;
        system.Factor(diagonal, team);
    }

    public void Solve(double[] right, double[] x)
    {
        double[] values = [.. right, .. new double[a.Rows]];
        system.Solve(values, team);
        Array.Copy(values, x, a.Columns);
    }
}
