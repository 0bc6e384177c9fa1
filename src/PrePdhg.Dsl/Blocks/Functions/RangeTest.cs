using PrePdhg.Blocks.Stacking;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Functions;

/// <summary>Tests whether By = d has a solution, however the rows and columns of B are scaled.</summary>
internal static class RangeTest
{
    private const int Refinements = 3;

    /// <summary>
    /// Whether a y is found that meets each row to within <paramref name="share"/> of its size. It is false if B is dear to factor.
    /// </summary>
    public static bool MayHold(FlatOperator<double> b, double[] d, double share, Team team)
    {
        bool isSmall = MatrixRows.Fits((double)b.Rows + b.Columns, b.Columns);
        SparseMatrix? entries = isSmall ? EntryReader.Probe(b, team) : new EntryReader(FactorLimits.Thorough.Entries, team).Read(b);
        if (entries is null) return false;

        var k = new MatrixRows(b.Columns, [(entries, true)]);
        if (k.PlanWithin(FactorLimits.Thorough.Cost) is not { } plan) return false;

        double[] target = [.. new double[b.Columns], .. d];
        double[] weights = [.. k.Units.OfRow.Select((unit, row) => row < b.Columns ? 0 : 1 / (unit * unit))];
        var factor = new WeightedFactor(plan);
        factor.Weigh(weights, 1e-20);

        var y = new double[b.Columns];
        var adjoint = new double[b.Columns];
        var change = new double[b.Columns];
        var image = new double[k.Rows];
        for (int round = 0; round < Refinements; round++)
        {
            k.ApplyTransposed([.. image.Select((entry, row) => weights[row] * (target[row] - entry))], adjoint);
            factor.Solve(adjoint, change);
            for (int j = 0; j < y.Length; j++) y[j] += change[j];
            k.Apply(y, image);
        }

        var sizes = new double[k.Rows];
        k.RowSizes(y, sizes);
        double noise = 1e-12 * Enumerable.Range(b.Columns, b.Rows).Max(row => Math.Abs(target[row]) / k.Units.OfRow[row]);
        return Enumerable.Range(b.Columns, b.Rows).All(row =>
            Math.Abs(image[row] - target[row]) <= (share * Math.Abs(target[row])) + (1e-12 * sizes[row]) + (noise * k.Units.OfRow[row]));
    }
}
