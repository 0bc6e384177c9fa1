using System.Numerics.Tensors;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Stacking;

/// <summary>Conjugate gradients on KᵀWK, within a budget of products. Absolute sums precondition them unless something better is given.</summary>
internal sealed class WeightedGradients(RowSystem k, Action<double[], double[]>? precondition = null) : INormalSolver
{
    /// <summary>What one solve cuts the squared residual by. Callers refine, from residuals that they take afresh.</summary>
    private const double Reduction = 1e-20;

    /// <summary>A squared residual this far above its least means that a part of the system has no solution.</summary>
    private const double Runaway = 1e8;

    private double[] weights = [];

    /// <summary>The steps that are left, for all solves together.</summary>
    public int Budget { get; set; }

    public bool IsDamped => false;

    // Most audits never solve, so the arrays wait for their first use.
    private double[] Image => field ??= new double[k.Rows];

    private double[] InverseDiagonal => field ??= new double[k.Columns];

    private double[] Residual => field ??= new double[k.Columns];

    private double[] Scaled => field ??= new double[k.Columns];

    private double[] Direction => field ??= new double[k.Columns];

    private double[] Product => field ??= new double[k.Columns];

    public void Weigh(double[] weights, double damping)
    {
        this.weights = weights;
        if (precondition is not null) return;

        double[] units = k.Units.OfRow;
        k.RowSizes(units, Image);
        TensorPrimitives.Multiply<double>(Image, weights, Image);
        k.ColumnSizes(Image, Product);
        for (int j = 0; j < k.Columns; j++) InverseDiagonal[j] = Product[j] > 0 ? units[j] / Product[j] : 0;
    }

    public void Solve(double[] right, double[] x)
    {
        Array.Clear(x);
        right.CopyTo(Residual, 0);
        double squared = Precondition();
        Scaled.CopyTo(Direction, 0);
        double goal = Reduction * squared;
        for (double least = squared; Budget > 0 && squared > goal && squared < Runaway * least; Budget--)
        {
            StopScope.Poll();
            k.Apply(Direction, Image);
            TensorPrimitives.Multiply<double>(Image, weights, Image);
            k.ApplyTransposed(Image, Product);
            double length = squared / k.AllReduce.Dot(Direction, Product);
            if (!(length > 0 && double.IsFinite(length))) return;

            TensorPrimitives.MultiplyAdd<double>(Direction, length, x, x);
            TensorPrimitives.MultiplyAdd<double>(Product, -length, Residual, Residual);
            double before = squared;
            squared = Precondition();
            TensorPrimitives.MultiplyAdd<double>(Direction, squared / before, Scaled, Direction);
            least = Math.Min(least, squared);
        }
    }

    private double Precondition()
    {
        if (precondition is null) TensorPrimitives.Multiply<double>(Residual, InverseDiagonal, Scaled);
        else precondition(Residual, Scaled);
        return k.AllReduce.Dot(Residual, Scaled);
    }
}
