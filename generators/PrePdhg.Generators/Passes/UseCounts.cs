using PrePdhg.Compiler.Ir;

namespace PrePdhg.Generators.Passes;

/// <summary>How often a loop's code reads each value, which decides whether the value gets a name.</summary>
internal sealed class UseCounts
{
    private readonly Dictionary<Expr, int> reads = [];
    private readonly Dictionary<Expr, int> readsBySums = [];

    public UseCounts(LoopCode code)
    {
        foreach (Block block in code.Blocks)
        {
            CountReads(block);
            CountProductsInSums(block);
        }
    }

    public bool IsUsedOnce(Expr value) => !reads.TryGetValue(value, out int count) || count == 1;

    /// <summary>Whether it is a product that only sums read. Each takes it in for free, which beats computing it once.</summary>
    public bool IsOnlyAdded(Expr value) => readsBySums.TryGetValue(value, out int count) && count == reads[value];

    private static void Add(Dictionary<Expr, int> counts, Expr value, int more)
    {
        counts.TryGetValue(value, out int count);
        counts[value] = count + more;
    }

    private static bool IsProduct(Expr value) => value is { Op: Op.Multiply, IsUniform: false };

    // A value that is stored, or that a later block needs, counts double. So it is named before a store can change what it reads.
    private void CountReads(Block block)
    {
        var own = new HashSet<Expr>(block.Values);
        IEnumerable<Expr> operands = block.Values.Where(value => !value.IsUniform).SelectMany(value => value.Operands);
        foreach (Expr value in operands.Concat(block.Tallies.Select(tally => tally.Value))) Add(reads, value, own.Contains(value) ? 1 : 2);
        foreach (Store store in block.Stores) Add(reads, store.Value, 2);
    }

    private void CountProductsInSums(Block block)
    {
        foreach (Expr sum in block.Values.Where(value => value is { Op: Op.Add or Op.Subtract, IsUniform: false }))
        {
            if (sum.Operands.LastOrDefault(IsProduct) is not { } product) continue;
            Add(readsBySums, product, 1);

            // Its factors may now be read more than once.
            if (readsBySums[product] == 2) Array.ForEach(product.Operands, factor => Add(reads, factor, 1));
        }
    }
}
