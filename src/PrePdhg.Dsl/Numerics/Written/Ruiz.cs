using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Written;

/// <summary>Scales under which the largest entry of every row and column of a matrix is about 1, after Ruiz.</summary>
internal sealed record Ruiz(double[] RowScales, double[] ColumnScales)
{
    private const int MostRounds = 10;

    /// <summary>A round that changes no scale by more than this factor is the last.</summary>
    private const double Settled = 1.2;

    public static Ruiz Of(WrittenMatrix matrix)
    {
        var ruiz = new Ruiz(new double[matrix.Rows], new double[matrix.Columns]);
        Array.Fill(ruiz.RowScales, 1);
        Array.Fill(ruiz.ColumnScales, 1);
        var ofRows = new double[matrix.Rows];
        var ofColumns = new double[matrix.Columns];
        for (int round = 0; round < MostRounds; round++)
        {
            StopScope.Poll();
            matrix.FindLargest(ruiz.RowScales, ruiz.ColumnScales, ofRows, ofColumns);
            double change = Math.Max(Correct(ruiz.RowScales, ofRows), Correct(ruiz.ColumnScales, ofColumns));
            if (change < Settled) break;
        }

        return ruiz;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Correct(double[] scales, double[] largest)
    {
        double change = 1;
        for (int k = 0; k < scales.Length; k++)
        {
            if (largest[k] == 0) continue;
            double root = Math.Sqrt(largest[k]);
            scales[k] /= root;
            change = Math.Max(change, Math.Max(root, 1 / root));
        }

        return change;
    }
}
