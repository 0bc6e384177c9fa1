using System.Numerics.Tensors;

namespace PrePdhg.Tests.Blocks;

/// <summary>Making and comparing small arrays.</summary>
internal static class Numbers
{
    public static double[] Draw(int seed, int count, double size = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => size * ((2 * random.NextDouble()) - 1))];
    }

    public static Tensor<double> Shaped(double[] values, params ReadOnlySpan<nint> lengths) =>
        Tensor.Create(values, lengths.IsEmpty ? [values.Length] : lengths);

    public static double[] Plus(double[] a, double factor, double[] b) => [.. a.Zip(b, (left, right) => left + (factor * right))];

    public static double[] Times(double factor, double[] a) => Array.ConvertAll(a, entry => factor * entry);

    public static double Dot(double[] a, double[] b) => a.Zip(b, (left, right) => left * right).Sum();

    /// <summary>The tolerance is absolute for numbers below 1 and relative above.</summary>
    public static void Close(double expected, double actual, double tolerance, string what = "value") =>
        Assert.True(
            expected == actual || (double.IsFinite(expected) && Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected))),
            $"{what}: expected {expected}, got {actual}");

    public static void Close(double[] expected, IEnumerable<double> actual, double tolerance, string what = "array")
    {
        double[] entries = [.. actual];
        Assert.Equal(expected.Length, entries.Length);
        for (int i = 0; i < entries.Length; i++) Close(expected[i], entries[i], tolerance, $"{what}, entry {i}");
    }

    /// <summary>Runs every case and reports all that fail, by name.</summary>
    public static void ForAll<TCase>(IEnumerable<(string Name, TCase Case)> cases, Action<TCase> test)
    {
        (string Name, Exception? Error)[] outcomes = [.. cases.Select(each => (each.Name, Record.Exception(() => test(each.Case))))];
        string[] failures =
            [.. outcomes.Where(outcome => outcome.Error is not null).Select(outcome => $"{outcome.Name}: {outcome.Error.Message}")];
        Assert.NotEmpty(outcomes);
        Assert.True(failures.Length == 0, string.Join('\n', failures));
    }
}
