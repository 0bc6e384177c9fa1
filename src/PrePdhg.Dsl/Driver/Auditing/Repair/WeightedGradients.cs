using System.Numerics.Tensors;
using PrePdhg.Driver.Auditing.Stacking;
using PrePdhg.Numerics;
using PrePdhg.Threading;

namespace PrePdhg.Driver.Auditing.Repair;

/// <summary>Conjugate gradients on KᵀWK, within a budget of products. Absolute sums precondition them unless something better is given.</summary>
internal sealed class WeightedGradients(RowSystem k, Action<double[], double[]>? precondition = null) : INormalSolver
{
    /// <summary>What one solve cuts the squared residual by. Callers refine, from residuals that they take afresh.</summary>
    private const double Reduction = 1e-20;

    /// <summary>A squared residual this far above its least means that a part of the system has no solution.</summary>
    private const double Runaway = 1e8;

    private readonly double[] image = new double[k.Rows];
    private readonly double[] inverseDiagonal = new double[k.Columns];
    private readonly double[] residual = new double[k.Columns];
    private readonly double[] scaled = new double[k.Columns];
    private readonly double[] direction = new double[k.Columns];
    private readonly double[] product = new double[k.Columns];
    private double[] weights = [];

    /// <summary>The steps that are left, for all solves together.</summary>
    public int Budget { get; set; }

    public bool IsDamped => false;

    public void Weigh(double[] weights, double damping)
    {
        this.weights = weights;
        if (precondition is not null) return;

        double[] units = k.Units.OfRow;
        k.RowSizes(units, image);
        TensorPrimitives.Multiply<double>(image, weights, image);
        k.ColumnSizes(image, product);
        for (int j = 0; j < k.Columns; j++) inverseDiagonal[j] = product[j] > 0 ? units[j] / product[j] : 0;
    }

    public void Solve(double[] right, double[] x)
    {
        Array.Clear(x);
        right.CopyTo(residual, 0);
        double squared = Precondition();
        scaled.CopyTo(direction, 0);
        double goal = Reduction * squared;
        for (double least = squared; Budget > 0 && squared > goal && squared < Runaway * least; Budget--)
        {
            Interruption.Poll();
            k.Apply(direction, image);
            TensorPrimitives.Multiply<double>(image, weights, image);
            k.ApplyTransposed(image, product);
            double length = squared / Sums.Dot<double>(direction, product);
            if (!(length > 0 && double.IsFinite(length))) return;

            TensorPrimitives.MultiplyAdd<double>(direction, length, x, x);
            TensorPrimitives.MultiplyAdd<double>(product, -length, residual, residual);
            double before = squared;
            squared = Precondition();
            TensorPrimitives.MultiplyAdd<double>(direction, squared / before, scaled, direction);
            least = Math.Min(least, squared);
        }
    }

    private double Precondition()
    {
        if (precondition is null) TensorPrimitives.Multiply<double>(residual, inverseDiagonal, scaled);
        else precondition(residual, scaled);
        return Sums.Dot<double>(residual, scaled);
    }
}
