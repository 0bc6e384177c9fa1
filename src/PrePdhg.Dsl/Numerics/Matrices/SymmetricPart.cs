using PrePdhg.Threading;

namespace PrePdhg.Numerics.Matrices;

/// <summary>(Y + Yᵀ)/2 and its eigenvectors. Several questions about one matrix share their decomposition.</summary>
internal sealed class SymmetricPart(int order)
{
    private readonly SymmetricEigen eigen = new(order);
    private readonly double[] part = new double[order * order];
    private readonly double[] work = new double[order * order];
    private readonly double[] factors = new double[order];
    private bool isDecomposed;

    public int Order => order;

    /// <summary>They are valid until the next call, and in no order.</summary>
    public ReadOnlySpan<double> EigenvaluesOf(ReadOnlySpan<double> y)
    {
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j < order; j++) work[(i * order) + j] = (y[(i * order) + j] + y[(j * order) + i]) / 2;
        }

        if (isDecomposed && work.AsSpan().SequenceEqual(part)) return eigen.Values;

        StopScope.Poll();
        work.CopyTo(part, 0);
        eigen.Solve(work);
        isDecomposed = true;
        return eigen.Values;
    }

    public void CopyTo(Span<double> target) => part.CopyTo(target);

    /// <summary>Writes the matrix with the same eigenvectors and other eigenvalues. It is exactly symmetric.</summary>
    public void Compose(Func<double, double> change, Span<double> target)
    {
        for (int k = 0; k < order; k++) factors[k] = change(eigen.Values[k]);
        Array.Clear(work);
        for (int k = 0; k < order; k++)
        {
            ReadOnlySpan<double> vector = eigen.Vectors.AsSpan(k * order, order);
            for (int i = 0; i < order && factors[k] != 0; i++)
            {
                DenseRows<double>.Add(vector[..(i + 1)], factors[k] * vector[i], work.AsSpan(i * order));
            }
        }

        RowProducts.MirrorLowerTriangle(work, order);
        work.CopyTo(target);
    }
}
