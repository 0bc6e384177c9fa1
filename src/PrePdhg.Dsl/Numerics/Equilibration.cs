using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics;

/// <summary>Positive diagonals with Q ⪰ A P⁻¹ Aᵀ.</summary>
internal sealed record Equilibration(double[] P, double[] Q)
{
    public static Equilibration Of(FlatOperator<double> map, Balance balance, Team team)
    {
        if (!map.Traits.HasEntries)
        {
            double norm = Math.Sqrt(Norms.SquaredBound(map, team));
            return new(Filled(map.Columns, norm), Filled(map.Rows, norm));
        }

        // Schur's test: any positive r and c give Q = |A|c / r and P = |A|ᵀr / c. Ones give Pock and Chambolle's sums.
        double[] r = Filled(map.Rows, 1), c = Filled(map.Columns, 1), p = new double[map.Columns], q = new double[map.Rows];
        AbsoluteSums(map, r, p, Use.Transposed, team);
        for (int round = 0; balance == Balance.RowsAndColumns && round < 2; round++)
        {
            TensorPrimitives.Reciprocal<double>(p, c);
            AbsoluteSums(map, c, q, Use.Forward, team);
            TensorPrimitives.Reciprocal<double>(q, r);
            AbsoluteSums(map, r, p, Use.Transposed, team);
        }

        if (balance != Balance.AbsoluteSums) TensorPrimitives.Reciprocal<double>(p, c);
        AbsoluteSums(map, c, q, Use.Forward, team);
        TensorPrimitives.Divide<double>(p, c, p);
        TensorPrimitives.Divide<double>(q, r, q);
        if (balance != Balance.AbsoluteSums) Tighten(map, p, q, team);
        return new(p, q);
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
