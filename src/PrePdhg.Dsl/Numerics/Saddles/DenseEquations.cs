using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;

namespace PrePdhg.Numerics.Saddles;

/// <summary>
/// A few rows E of a dense system whose Q is all but zero. Eliminated like the others, they would swamp the pivots. So they join the
/// metric M with a mild weight ρ, and the rest of their effect is solved for with the small matrix EM⁻¹Eᵀ.
/// </summary>
/// <param name="matrix">A.</param>
/// <param name="rows">Those rows.</param>
internal sealed class DenseEquations(WrittenDense matrix, int[] rows)
{
    /// <summary>The weight of a row, against the diagonal of the metric without them.</summary>
    private const double Mild = 1e3;

    private readonly double[] weights = new double[rows.Length];

    // 1 − ρQ.
    private readonly double[] remainders = new double[rows.Length];
    private readonly double[][] responses = Each.Of(rows.Length, _ => new double[matrix.Columns]);
    private readonly double[] multipliers = new double[rows.Length];
    private Cholesky? factor;

    public int[] Rows => rows;

    /// <summary>Adds EᵀρE to the lower triangle of the metric.</summary>
    public void AddTo(double[] metric, ReadOnlySpan<double> q)
    {
        int order = matrix.Columns;
        double[] diagonal = Each.Of(order, j => metric[j * (order + 1)]);
        for (int k = 0; k < rows.Length; k++)
        {
            ReadOnlySpan<double> row = matrix.Row(rows[k]);
            double give = 0;
            for (int j = 0; j < order; j++) give += row[j] * row[j] / diagonal[j];
            weights[k] = Math.Min(Mild / give, 0.5 / q[rows[k]]);
            remainders[k] = 1 - (weights[k] * q[rows[k]]);
            for (int j = 0; j < order; j++) DenseRows<double>.Add(row[..(j + 1)], weights[k] * row[j], metric.AsSpan(j * order));
        }
    }

    /// <summary>Factors the small matrix, once the metric is.</summary>
    public void Factor(Cholesky metric, ReadOnlySpan<double> q)
    {
        var small = new double[rows.Length * rows.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            matrix.Row(rows[k]).CopyTo(responses[k]);
            metric.Solve(responses[k]);
            for (int other = 0; other <= k; other++) small[(k * rows.Length) + other] = matrix.Dot(rows[other], responses[k]);
            small[k * (rows.Length + 1)] += q[rows[k]] / remainders[k];
        }

        factor = new Cholesky(small, rows.Length, scale: 1, shift: 0);
    }

    /// <summary>Writes ρs on its rows, for the right side of the metric.</summary>
    public void Weigh(ReadOnlySpan<double> s, double[] weighted)
    {
        for (int k = 0; k < rows.Length; k++) weighted[rows[k]] = weights[k] * s[rows[k]];
    }

    /// <summary>Corrects the solution of the metric so that it meets its rows.</summary>
    public void Correct(ReadOnlySpan<double> s, double[] x)
    {
        for (int k = 0; k < rows.Length; k++) multipliers[k] = matrix.Dot(rows[k], x) - s[rows[k]];
        factor!.Solve(multipliers);
        for (int k = 0; k < rows.Length; k++) DenseRows<double>.Add(responses[k], -multipliers[k], x);
    }

    /// <summary>Writes the z of its rows that goes with the last correction.</summary>
    public void WriteDuals(Span<double> z)
    {
        for (int k = 0; k < rows.Length; k++) z[rows[k]] = multipliers[k] / remainders[k];
    }
}
