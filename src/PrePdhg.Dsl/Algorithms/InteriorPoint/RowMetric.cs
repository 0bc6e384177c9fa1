using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// The metric KᵀDK for K = [I; A] and a stiffness D of each row, from zero to infinity.
/// It is kept in the range that a factorisation can take.
/// </summary>
internal sealed class RowMetric
{
    private readonly SaddleSystem system;
    private readonly Team team;
    private readonly double[] diagonal;
    private readonly double[] right;
    private readonly double[] residual;
    private readonly double[] rowWork;
    private readonly double[] columnProduct;
    private readonly double[] rowProduct;
    private double[]? boosts;

    public RowMetric(SaddleSystem system, Team team)
    {
        this.system = system;
        this.team = team;
        Ruiz ruiz = system.Matrix.Scales;
        Units = [.. ruiz.ColumnScales, .. ruiz.RowScales];
        TensorPrimitives.Reciprocal<double>(ruiz.RowScales, Units.AsSpan(Columns));
        foreach (int[] cone in system.Cones) ShareUnit(cone);
        diagonal = new double[Units.Length];
        right = new double[Units.Length];
        residual = new double[Units.Length];
        columnProduct = new double[Columns];
        rowWork = new double[system.Matrix.Rows];
        rowProduct = new double[system.Matrix.Rows];
    }

    public int Columns => system.Matrix.Columns;

    /// <summary>For each row of K. Counted in them, the entries of A are at most about 1.</summary>
    public double[] Units { get; }

    /// <summary>Whether the system's factor is still its own. Another path, or a repair of duals, may have taken it over.</summary>
    public bool IsFactored => system.Owner == diagonal;

    /// <summary>The most, in units, by which the last solve that was refined missed the equation of a row before that.</summary>
    public double Inaccuracy { get; private set; }

    /// <summary>Sets the entries of y after those of x to Ax.</summary>
    public void Lift(double[] y) => Image(y).CopyTo(y, Columns);

    /// <summary>Ax for the first entries of y. It is valid until the next call.</summary>
    public double[] Image(double[] y)
    {
        system.Matrix.Apply(y, rowProduct, Use.Forward, team);
        return rowProduct;
    }

    /// <summary>Aᵀz for the entries of w after those of x. It is valid until the next call.</summary>
    public double[] Adjoint(double[] w)
    {
        Array.Copy(w, Columns, rowWork, 0, rowWork.Length);
        system.Matrix.Apply(rowWork, columnProduct, Use.Transposed, team);
        return columnProduct;
    }

    /// <param name="stiffness">D.</param>
    /// <param name="least">The least stiffness of a column, in units.</param>
    /// <param name="most">The most of a row.</param>
    /// <param name="boosts">Those of the cones, whose rows then resist by W²/D.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double[] stiffness, double least, double most, double[]? boosts = null)
    {
        const double Slack = 1e-100;
        this.boosts = boosts;
        for (int row = 0; row < diagonal.Length; row++)
        {
            double squaredUnit = Units[row] * Units[row];
            diagonal[row] = row < Columns
                ? stiffness[row] + (least / squaredUnit)
                : Math.Max(1 / Math.Max(stiffness[row], Slack), squaredUnit / most);
        }

        system.Factor(diagonal, team, boosts);
        system.Owner = diagonal;
    }

    /// <summary>Replaces r and s with Δx and Δz such that DΔx + AᵀΔz = r and AΔx − Δz/D = s.</summary>
    /// <param name="values">Both, end to end.</param>
    /// <param name="refinements">How often to correct for the rounding of the factorisation.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] values, int refinements)
    {
        if (refinements > 0) values.CopyTo(right, 0);
        system.Solve(values, team);
        for (int round = 0; round < refinements; round++)
        {
            double[] adjoint = Adjoint(values);
            system.Matrix.Apply(values, rowProduct, Use.Forward, team);
            for (int j = 0; j < Columns; j++) residual[j] = right[j] - (diagonal[j] * values[j]) - adjoint[j];
            foreach (int[] cone in boosts is null ? [] : system.Cones) Lorentz.BoostTwice(cone, boosts, sign: 1, rowWork);
            double worst = 0;
            for (int row = Columns; row < values.Length; row++)
            {
                residual[row] = right[row] + (diagonal[row] * rowWork[row - Columns]) - rowProduct[row - Columns];
                worst = double.MaxNative(worst, (Math.Abs(residual[row]) - (RoundingBudget.Residual * Math.Abs(right[row]))) / Units[row]);
            }

            Inaccuracy = worst;
            system.Solve(residual, team);
            DenseRows<double>.Add(residual, 1, values);
        }
    }

    // A row without entries has no unit of its own.
    private void ShareUnit(int[] cone)
    {
        IEnumerable<int> filled = cone.Where(row => system.Matrix.SquaredRowNorms[row] > 0);
        double unit = filled.Select(row => Units[Columns + row]).DefaultIfEmpty(1).Average();
        foreach (int row in cone) Units[Columns + row] = unit;
    }
}
