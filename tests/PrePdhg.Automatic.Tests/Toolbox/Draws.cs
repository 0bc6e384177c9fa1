namespace PrePdhg.Automatic.Tests.Toolbox;

/// <summary>Seeded data, and the plain algebra that answers are held to.</summary>
internal sealed class Draws(int seed)
{
    private readonly Random random = new(seed);

    public static double[] Product(double[] a, double[] x) => [.. a.Chunk(x.Length).Select(row => TensorPrimitives.Dot<double>(row, x))];

    public static double[] Pull(double[] a, double[] z) =>
        [.. Enumerable.Range(0, a.Length / z.Length).Select(j => z.Select((slope, i) => slope * a[(i * a.Length / z.Length) + j]).Sum())];

    public static SparseMatrix Sparse(double[] entries, int rows)
    {
        int columns = entries.Length / rows;
        int[] filled = [.. Enumerable.Range(0, entries.Length).Where(k => entries[k] != 0)];
        return SparseMatrix.FromTriplets(
            rows, columns, [.. filled.Select(k => k / columns)], [.. filled.Select(k => k % columns)], [.. filled.Select(k => entries[k])]);
    }

    public static void AssertProves<T>(double optimum, Solution<T> solution, double tolerance = 1e-6)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        Assert.True(solution is { Status: SolveStatus.Solved, IsProven: true }, $"{solution}");
        Assert.Equal(optimum, solution.Objective, 1.5 * tolerance * Math.Abs(optimum));
        Assert.True(solution.Bound <= optimum + (1e-5 * tolerance * Math.Abs(optimum)), $"{solution} is above {optimum}.");
    }

    public double[] Next(int count, double share = 1) =>
        [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() < share ? (2 * random.NextDouble()) - 1 : 0)];
}
