using System.Numerics.Tensors;
using PrePdhg.Numerics.Systems;

namespace PrePdhg.Blocks.Stacking;

/// <summary>
/// Conjugate gradients on KᵀWK, within a budget of products. Absolute sums precondition them unless something better is given.
/// </summary>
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

    private ConjugateGradients<double> Gradients =>
        field ??= new(k.Columns, Multiply, precondition ?? Scale, (a, b) => k.AllReduce.Dot(a, b));

    public void Weigh(double[] weights, double damping)
    {
        this.weights = weights;
        if (precondition is not null) return;

        double[] units = k.Units.OfRow;
        double[] sums = InverseDiagonal;
        k.RowSizes(units, Image);
        TensorPrimitives.Multiply<double>(Image, weights, Image);
        k.ColumnSizes(Image, sums);
        for (int j = 0; j < k.Columns; j++) InverseDiagonal[j] = sums[j] > 0 ? units[j] / sums[j] : 0;
    }

    public void Solve(double[] right, double[] x)
    {
        Array.Clear(x);
        right.CopyTo(Gradients.Residual, 0);
        Gradients.Begin();
        double least = Gradients.Squared;
        double goal = Reduction * least;
        for (; Budget > 0 && Gradients.Squared > goal && Gradients.Squared < Runaway * least && Gradients.Step(x); Budget--)
        {
            least = Math.Min(least, Gradients.Squared);
        }
    }

    private void Multiply(double[] x, double[] product)
    {
        k.Apply(x, Image);
        TensorPrimitives.Multiply<double>(Image, weights, Image);
        k.ApplyTransposed(Image, product);
    }

    private void Scale(double[] residual, double[] scaled) => TensorPrimitives.Multiply<double>(residual, InverseDiagonal, scaled);
}
