namespace PrePdhg.Automatic.Tests.Matrices;

/// <summary>Seeded features whose neighbours are correlated, with values and labels that a few of them explain.</summary>
internal sealed class Table
{
    public Table(int rows, int columns, bool isSparse, double correlation = 0.9, double decades = 2)
    {
        var random = new Random(rows + columns);
        double[] sizes = [.. Enumerable.Range(0, columns).Select(_ => Math.Pow(10, decades * random.NextDouble()))];
        double last = 0;
        double Next(int j) => sizes[j] * (0.3 + (last = (correlation * last) + ((1 - correlation) * (random.NextDouble() - 0.5))));
        Entries = Samples.Of(rows, columns, (_, j) => isSparse && random.Next(8) > 0 ? 0 : Next(j));
        int[] starts = [.. Enumerable.Range(0, rows + 1).Select(row => row * columns)];
        A = isSparse
            ? Matrix(
                SparseMatrix.FromRows(columns, starts, [.. Enumerable.Range(0, rows * columns).Select(k => k % columns)], [.. Entries]))
            : Matrix(Entries);
        Columns = columns;
        Values = [.. Scores(
            [.. sizes.Select((size, j) => j % 5 == 0 ? (random.NextDouble() - 0.5) / size : 0)]).Select(score =>
                3 + score + (0.05 * random.NextDouble()))];
        double mean = Values.Average();
        Labels = Array.ConvertAll(Values, value => value > mean ? 1.0 : -1);
    }

    public Tensor<double> Entries { get; }

    public LinearOperator A { get; }

    public int Columns { get; }

    public double[] Values { get; }

    public double[] Labels { get; }

    public double[] Row(int i) => [.. Enumerable.Range(0, Columns).Select(j => Entries[i, j])];

    public double[] Scores(double[] x) =>
        [.. Enumerable.Range(0, (int)Entries.Lengths[0]).Select(i => TensorPrimitives.Dot<double>(Row(i), x))];

    public double[] Pull(double[] z) => [.. Enumerable.Range(0, Columns).Select(j => z.Select((slope, i) => slope * Entries[i, j]).Sum())];
}
