using PrePdhg.Benchmarks.Peers;
using PrePdhg.IO.Files;

namespace PrePdhg.Benchmarks.Inputs;

/// <summary>The tables that scikit-learn ships, two wide sets from the data folder, and large seeded ones.</summary>
internal static class DataSets
{
    private static DataSet[]? all;

    public static DataSet[] All(Settings settings) => all ??= [.. Load(settings)];

    private static IEnumerable<DataSet> Load(Settings settings)
    {
        List<DataSet> tables = [Table("diabetes", isHeldOut: false), Table("wine", isHeldOut: true)];
        if (settings.Quick) return [.. tables, Scattered(300, 1000, 10, seed: 3)];

        var data = new Published(settings);
        tables.AddRange(
            Table("iris", isHeldOut: false),
            Table("digits", isHeldOut: false),
            Table("breast_cancer", isHeldOut: true),
            Table("linnerud", isHeldOut: true));
        tables.Add(DataSet.OfDense("leukemia", data.Read("leukemia-a.npy"), data.Read("leukemia-y.npy")));
        SparseMatrix sms = InputFile.Read(data.PathOf("sms-a.mtx.gz"), stream => MatrixMarketReader.Read(Gzip.Unpacked(stream))).ToSparse();
        return
        [
            .. tables,
            .. tables.Select(table => table.Standardised()),
            new DataSet("sms", sms, null, data.Read("sms-y.npy")) { IsHeldOut = true },
            Correlated(5000, 200, 0.5, seed: 1),
            Correlated(500, 5000, 0.5, seed: 2),
            Scattered(10_000, 50_000, 50, seed: 3),
            Correlated(2000, 500, 0.9, seed: 4) with { IsHeldOut = true },
            Correlated(1000, 3000, 0, seed: 5) with { IsHeldOut = true },
            Scattered(50_000, 5000, 20, seed: 6) with { IsHeldOut = true },
        ];
    }

    public static DataSet Table(string name, bool isHeldOut)
    {
        using Peer peer = Peer.Python("sklearn", "python3-sklearn", $"table_{name}", []);
        peer.Seconds();
        double[] sent = peer.Result;
        int rows = (int)sent[0];
        return DataSet.OfDense(name, sent[(1 + rows)..], sent[1..(1 + rows)]) with { IsHeldOut = isHeldOut };
    }

    // Each column is correlated with the one before it.
    public static DataSet Correlated(int rows, int columns, double correlation, int seed)
    {
        var random = new Random(seed);
        double[] entries = Arrays.Tabulate(rows * columns, _ => Normal(random));
        for (int entry = 0; entry < entries.Length; entry++)
        {
            if (entry % columns > 0)
            {
                entries[entry] = (correlation * entries[entry - 1]) + (Math.Sqrt(1 - (correlation * correlation)) * entries[entry]);
            }
        }

        return Planted(DataSet.OfDense($"dense {rows} × {columns}", entries, new double[rows]), random);
    }

    // As words are, early columns are common and most are rare.
    private static DataSet Scattered(int rows, int columns, int perRow, int seed)
    {
        var random = new Random(seed);
        int[] starts = [.. Enumerable.Range(0, rows + 1).Select(row => row * perRow)];
        int[] indices = [.. Enumerable.Range(0, rows * perRow).Select(_ => (int)(columns * Math.Pow(random.NextDouble(), 3)))];
        double[] entries = Arrays.Tabulate(indices.Length, _ => Normal(random) / Math.Sqrt(perRow));
        return Planted(
            new DataSet($"sparse {rows} × {columns}", SparseMatrix.FromRows(columns, starts, indices, entries), null, []), random);
    }

    private static DataSet Planted(DataSet set, Random random)
    {
        double share = Math.Min(0.1, 0.1 * set.Rows / set.Columns);
        double[] clean = Plain.Product(set.Sparse, Arrays.Tabulate(set.Columns, _ => random.NextDouble() < share ? Normal(random) : 0));
        double noise = 0.3 * Math.Sqrt(Plain.Dot(clean, clean) / clean.Length);
        return set with { Values = Array.ConvertAll(clean, value => value + (noise * Normal(random))) };
    }

    public static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
