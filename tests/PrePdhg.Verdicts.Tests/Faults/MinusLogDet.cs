namespace PrePdhg.Verdicts.Tests;

/// <summary>−log det X on symmetric positive definite matrices, as a user would write it.</summary>
internal sealed class MinusLogDet(int side) : IWholeArrayFunction
{
    public double Value(ReadOnlySpan<double> y)
    {
        double[] values = Eigen(y).Values;
        return values.Min() > 0 ? -values.Sum(Math.Log) : double.PositiveInfinity;
    }

    public void Prox(ReadOnlySpan<double> y, double step, Span<double> result)
    {
        (double[] values, double[,] vectors) = Eigen(y);
        double[] moved = Array.ConvertAll(values, value => (value + Math.Sqrt((value * value) + (4 * step))) / 2);
        for (int entry = 0; entry < result.Length; entry++)
        {
            (int i, int j) = Math.DivRem(entry, side);
            result[entry] = Enumerable.Range(0, side).Sum(k => vectors[i, k] * vectors[j, k] * moved[k]);
        }
    }

    // Jacobi's rotations, on the symmetric part.
    private (double[] Values, double[,] Vectors) Eigen(ReadOnlySpan<double> y)
    {
        var a = new double[side, side];
        var vectors = new double[side, side];
        for (int i = 0; i < side; i++)
        {
            vectors[i, i] = 1;
            for (int j = 0; j < side; j++) a[i, j] = (y[(i * side) + j] + y[(j * side) + i]) / 2;
        }

        for (int sweep = 0; sweep < 8; sweep++)
        {
            for (int p = 0; p < side; p++)
            {
                for (int q = p + 1; q < side; q++) Rotate(a, vectors, p, q);
            }
        }

        return ([.. Enumerable.Range(0, side).Select(i => a[i, i])], vectors);
    }

    private void Rotate(double[,] a, double[,] vectors, int p, int q)
    {
        if (Math.Abs(a[p, q]) <= 1e-18 * Math.Abs(a[p, p])) return;

        (double s, double c) = Math.SinCos(Math.Atan(2 * a[p, q] / (a[q, q] - a[p, p])) / 2);
        (double, double) Turned(double first, double second) => ((c * first) - (s * second), (s * first) + (c * second));
        for (int k = 0; k < side; k++) (a[k, p], a[k, q]) = Turned(a[k, p], a[k, q]);
        for (int k = 0; k < side; k++) (a[p, k], a[q, k]) = Turned(a[p, k], a[q, k]);
        for (int k = 0; k < side; k++) (vectors[k, p], vectors[k, q]) = Turned(vectors[k, p], vectors[k, q]);
    }
}
