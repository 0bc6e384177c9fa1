using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Numerics.Roots;

/// <summary>The root of a dense Q. Rows of zeros make it square, so that its shape does not depend on the entries.</summary>
internal sealed class DenseRoot(double[] q, int order) : SemidefiniteRoot(Each.Of(order, j => q[j * (order + 1)]), Each.Of(order, j => j))
{
    /// <summary>A plain factor whose pivots all keep this share of the diagonal shows that Q has full rank.</summary>
    private const double SafePivot = 1e-7;

    private readonly List<(int Column, double Value)> remainder = [];
    private double[] transposed = [];
    private int rank;

    /// <summary>R, row by row; none if Q is indefinite.</summary>
    public double[]? Find(double tolerance)
    {
        // The blocked factorisation is several times quicker.
        transposed = new Cholesky(q, order, scale: 1, shift: 0).ToLower();
        bool IsSafe(int j) => Math.Pow(transposed[j * (order + 1)], 2) > SafePivot * q[j * (order + 1)];
        if (!Enumerable.Range(0, order).All(IsSafe) && !TryFactor(tolerance)) return null;

        var root = new double[transposed.Length];
        for (int i = 0; i < order; i++)
        {
            for (int k = 0; k < order; k++) root[(k * order) + i] = transposed[(i * order) + k];
        }

        return root;
    }

    protected override void Clear()
    {
        Array.Clear(transposed);
        rank = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override List<(int Column, double Value)> Remainder(int row)
    {
        remainder.Clear();
        ReadOnlySpan<double> own = transposed.AsSpan(row * order, rank);
        for (int j = 0; j < order; j++)
        {
            if (!IsDone[j]) remainder.Add((j, q[(row * order) + j] - DenseRows<double>.Dot(own, transposed.AsSpan(j * order, rank))));
        }

        return remainder;
    }

    protected override void AddRow(int column, double root, List<(int Column, double Value)> remainder)
    {
        transposed[(column * order) + rank] = root;
        foreach ((int j, double value) in remainder) transposed[(j * order) + rank] = value / root;
        rank++;
    }
}
