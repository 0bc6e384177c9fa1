using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Saddles;

/// <summary>
/// Solves Px + Aᵀz = r and Ax − Qz = s for positive diagonals P and Q, by a factorisation that is kept until they change.
/// Without z it is the metric P + AᵀQ⁻¹A, and without x the metric Q + AP⁻¹Aᵀ. Vectors hold x and then z.
/// </summary>
/// <param name="matrix">A.</param>
/// <param name="cones">Groups of rows on which Q may be a multiple of the square of a <see cref="Lorentz"/> boost.</param>
internal abstract class SaddleSystem(WrittenMatrix matrix, int[][] cones)
{
    public WrittenMatrix Matrix => matrix;

    public int[][] Cones => cones;

    /// <summary>The <see cref="Costs"/> of one factorisation.</summary>
    public abstract double FactorCost { get; }

    /// <summary>Those of one solve.</summary>
    public abstract double SolveCost { get; }

    /// <summary>The memory that the factorisation takes.</summary>
    public abstract double Bytes { get; }

    /// <summary>Whose values the factor has, for those who share it. Each <see cref="Factor"/> clears this.</summary>
    public object? Owner { get; set; }

    /// <summary>The memory that <see cref="TryPlan"/> works in, even if it finds no system.</summary>
    public static double BytesToPlan(WrittenMatrix matrix) =>
        matrix is WrittenDense ? 0 : SparseSaddle.BytesToPlan(matrix.Entries, (double)matrix.Rows + matrix.Columns);

    /// <summary>A system whose factorisation costs at most so much, if there is one. Nothing is factored yet.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="hasRigidRows">Whether more entries of Q than of P will be nearly zero throughout.</param>
    /// <param name="mostCost">For one factorisation.</param>
    /// <param name="cones">Its <see cref="Cones"/>, if it has any.</param>
    /// <param name="equations">Rigid rows that must not swamp a curvature, if there are any.</param>
    public static SaddleSystem? TryPlan(
        WrittenMatrix matrix, bool hasRigidRows, double mostCost, int[][]? cones = null, int[]? equations = null)
    {
        SaddleSystem? system = matrix is WrittenDense dense
            ? new DenseSaddle(dense, cones ?? [], equations ?? [])
            : SparseSaddle.TryPlan(matrix, cones ?? [], hasRigidRows, mostCost);
        return system?.FactorCost <= mostCost ? system : null;
    }

    /// <param name="diagonal">P and then Q.</param>
    /// <param name="team">The threads.</param>
    /// <param name="boosts">The w of each cone, over the rows. It must stay as it is while the factor is in use.</param>
    public void Factor(double[] diagonal, Team team, double[]? boosts = null)
    {
        Owner = null;
        Refactor(diagonal, boosts ?? Unboosted(), team);
    }

    /// <summary>Replaces r and s with x and z.</summary>
    public abstract void Solve(double[] values, Team team);

    /// <summary>One with the same plan, and a factor of its own.</summary>
    public abstract SaddleSystem Twin();

    protected abstract void Refactor(double[] diagonal, double[] boosts, Team team);

    private double[] Unboosted()
    {
        var boosts = new double[cones.Length > 0 ? matrix.Rows : 0];
        foreach (int[] cone in cones) boosts[cone[0]] = 1;
        return boosts;
    }
}
