using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Numerics;

/// <summary>Positive diagonals with Q ⪰ A P⁻¹ Aᵀ.</summary>
internal sealed record Equilibration(double[] P, double[] Q)
{
    public static Equilibration OfNorm(FlatOperator<double> map, double norm) => new(Filled(map.Columns, norm), Filled(map.Rows, norm));

    public static Equilibration Of(FlatOperator<double> map, Balance balance, Team team, bool estimatesNorm = true)
    {
        if (!map.Traits.HasEntries) return OfNorm(map, Math.Sqrt(Norms.SquaredBound(map, team)));

        double[] r = Filled(map.Rows, 1);
        double[] c = Filled(map.Columns, 1);
        bool hasColumnSums = false;
        if (balance == Balance.RowsAndColumns && map is MatrixOperator<double> { Kernel: SparseKernel<double> sparse })
        {
            (r, c) = Ruiz.Of(new WrittenSparse(sparse.Matrix));
        }
        else if (balance != Balance.AbsoluteSums)
        {
            hasColumnSums = true;
            Invert(map, r, c, Use.Transposed, team);
            for (int round = 0; balance == Balance.RowsAndColumns && round < 2; round++)
            {
                Invert(map, c, r, Use.Forward, team);
                Invert(map, r, c, Use.Transposed, team);
            }
        }

        // Schur's test: any positive r and c give Q = |A|c / r and P = |A|ᵀr / c. Ones give Pock and Chambolle's sums.
        var p = new double[map.Columns];
        var q = new double[map.Rows];
        if (hasColumnSums) TensorPrimitives.Reciprocal<double>(c, p);
        else AbsoluteSums(map, r, p, Use.Transposed, team);
        AbsoluteSums(map, c, q, Use.Forward, team);
        TensorPrimitives.Divide<double>(p, c, p);
        TensorPrimitives.Divide<double>(q, r, q);
        if (balance != Balance.AbsoluteSums && estimatesNorm) Tighten(map, p, q, team);
        return new(p, q);
    }

    private static void Invert(FlatOperator<double> map, double[] weights, double[] inverseSums, Use use, Team team)
    {
        AbsoluteSums(map, weights, inverseSums, use, team);
        TensorPrimitives.Reciprocal<double>(inverseSums, inverseSums);
    }

    private static double[] Filled(int count, double value) => [.. Enumerable.Repeat(value, count)];

    // An empty row or column constrains nothing, so any positive number will do; a small one lets its entry move fast.
    private static void AbsoluteSums(FlatOperator<double> map, double[] weights, double[] sums, Use use, Team team)
    {
        StopScope.Poll();
        map.Apply(weights, sums, use | Use.Absolute, team);
        double smallest = sums.Where(sum => sum > 0).DefaultIfEmpty(1).Min();
        sums.AsSpan().Replace(0, Math.Min(smallest, sums.Max() is > 0 and var largest ? 0.1 * largest : 1));
    }

    // Absolute sums overrate a matrix with mixed signs, a dense one by far.
    private static void Tighten(FlatOperator<double> map, double[] p, double[] q, Team team)
    {
        double[] rowScale = new double[q.Length], columnScale = new double[p.Length];
        TensorPrimitives.ReciprocalSqrt<double>(q, rowScale);
        TensorPrimitives.ReciprocalSqrt<double>(p, columnScale);
        double left = Norms.Margin * Norms.Estimate(map, team, 1e-3, rowScale, columnScale);
        if (left is > 0 and < 1) TensorPrimitives.Multiply(q, left, q);
    }
}
