using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;

namespace PrePdhg.Blocks.Stacking;

/// <summary>Kx as a sum of two arrays, the second tiny, and a bound on what rounding has left out of both.</summary>
internal sealed record Image(double[] High, double[] Low, double[] Error)
{
    public Image(int rows)
        : this(new double[rows], new double[rows], new double[rows])
    {
    }
}

/// <summary>K, the identity with every operator of a problem stacked below it. The problem is then min h(Kx).</summary>
internal abstract class RowSystem(int rows, int columns, AllReduce allReduce)
{
    public const double Epsilon = Limits.DoubleEpsilon;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public AllReduce AllReduce { get; } = allReduce;

    /// <summary>The units of rows and columns, and which of them are linked.</summary>
    public abstract Units Units { get; }

    public abstract void Apply(double[] x, double[] y);

    /// <summary>Kx, as accurately as it can be had.</summary>
    public abstract void Apply(double[] x, Image image);

    /// <summary>Kᵀw, as accurately as it can be had.</summary>
    public abstract void ApplyTransposed(double[] w, double[] x);

    /// <summary>|K||x|.</summary>
    public abstract void RowSizes(double[] x, double[] sizes);

    /// <summary>|K|ᵀ|w|.</summary>
    public abstract void ColumnSizes(double[] w, double[] sizes);

    /// <summary>The largest share of a column's own size by which Kᵀw misses zero.</summary>
    /// <param name="w">The multipliers.</param>
    /// <param name="residual">Takes Kᵀw.</param>
    /// <param name="sizes">Takes |K|ᵀ|w|.</param>
    public double RelativeDualResidual(double[] w, double[] residual, double[] sizes)
    {
        ApplyTransposed(w, residual);
        ColumnSizes(w, sizes);
        double worst = 0;
        for (int j = 0; j < Columns; j++)
        {
            if (residual[j] != 0) worst = Math.Max(worst, Math.Abs(residual[j]) / sizes[j]);
        }

        return AllReduce.Largest(worst);
    }
}
