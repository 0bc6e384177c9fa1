using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Binding;

/// <summary>Positive diagonals with Q ⪰ A P⁻¹ Aᵀ.</summary>
internal sealed record Equilibration(double[] P, double[] Q)
{
    public static Equilibration OfNorm(FlatOperator<double> map, double norm) => new(Filled(map.Columns, norm), Filled(map.Rows, norm));

    public static Equilibration Of(FlatOperator<double> map, Balance balance, Team team, IDecomposition? decomposition = null)
    {
        if (!map.Traits.HasEntries) return OfNorm(map, Math.Sqrt(Norms.SquaredBound(map, team)));

        decomposition ??= OneProcess.Instance;
        var allReduce = new AllReduce(decomposition.Peers);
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
            Invert(map, r, c, Use.Transposed, team, allReduce);
            for (int round = 0; balance == Balance.RowsAndColumns && round < 2; round++)
            {
                Invert(map, c, r, Use.Forward, team, allReduce);
                Invert(map, r, c, Use.Transposed, team, allReduce);
            }
        }

        // Schur's test: any positive r and c give Q = |A|c / r and P = |A|ᵀr / c. Ones give Pock and Chambolle's sums.
        var p = new double[map.Columns];
        var q = new double[map.Rows];
        if (hasColumnSums) TensorPrimitives.Reciprocal<double>(c, p);
        else AbsoluteSums(map, r, p, Use.Transposed, team, allReduce);
        AbsoluteSums(map, c, q, Use.Forward, team, allReduce);
        TensorPrimitives.Divide<double>(p, c, p);
        TensorPrimitives.Divide<double>(q, r, q);

        // An estimate of the norm would depend on where slabs are cut.
        if (balance != Balance.AbsoluteSums && decomposition.HoldsWholeArrays) Tighten(map, p, q, team);
        return new(p, q);
    }

    private static void Invert(FlatOperator<double> map, double[] weights, double[] inverseSums, Use use, Team team, AllReduce allReduce)
    {
        AbsoluteSums(map, weights, inverseSums, use, team, allReduce);
        TensorPrimitives.Reciprocal<double>(inverseSums, inverseSums);
    }

    private static double[] Filled(int count, double value) => [.. Enumerable.Repeat(value, count)];

    // An empty row or column constrains nothing, so any positive number will do; a small one lets its entry move fast.
    private static void AbsoluteSums(FlatOperator<double> map, double[] weights, double[] sums, Use use, Team team, AllReduce allReduce)
    {
        StopScope.Poll();
        map.Apply(weights, sums, use | Use.Absolute, team);
        double smallest = allReduce.Least(sums.Where(sum => sum > 0).Append(double.PositiveInfinity).Min());
        double largest = allReduce.Largest(sums.Max());
        sums.AsSpan().Replace(0, largest > 0 ? Math.Min(smallest, 0.1 * largest) : 1);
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
