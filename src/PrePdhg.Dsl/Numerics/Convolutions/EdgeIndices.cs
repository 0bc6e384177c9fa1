using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Convolutions;

/// <summary>Says which entry of an axis stands at each place of a longer one.</summary>
internal static class EdgeIndices
{
    /// <summary>The index of a place that holds zero.</summary>
    public const int None = -1;

    /// <summary>For <paramref name="count"/> places, of which the first lies <paramref name="before"/> ahead of the axis.</summary>
    public static int[] Of(int length, int before, int count, EdgeRule edges) =>
        Each.Of(count, place => At((long)place - before, length, edges));

    private static int At(long index, long length, EdgeRule edges)
    {
        if (index >= 0 && index < length) return (int)index;
        if (edges is EdgeRule.Zero or EdgeRule.Unknown) return None;

        long period = edges == EdgeRule.Reflect ? 2 * length : length;
        long folded = ((index % period) + period) % period;
        return (int)(folded < length ? folded : period - 1 - folded);
    }
}
