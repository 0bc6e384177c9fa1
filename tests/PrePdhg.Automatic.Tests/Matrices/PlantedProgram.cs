namespace PrePdhg.Automatic.Tests.Matrices;

/// <summary>
/// A sparse, degenerate linear program around a known solution, as planning models are: it has free, fixed and bounded columns,
/// many equations, and entries of very different sizes.
/// </summary>
internal sealed class PlantedProgram
{
    private const int EntriesOfARow = 4;

    private readonly List<(int Row, int Column, double Value)> entries = [];
    private readonly List<(double Lower, double Upper)> sides = [];
    private readonly (double Lower, double Upper)[] bounds;
    private readonly double[] costs;

    /// <param name="seed">Decides all else.</param>
    /// <param name="columns">There are two rows for every three of them.</param>
    /// <param name="decades">One entry in five lies up to so many powers of ten from 1.</param>
    public PlantedProgram(int seed, int columns, double decades)
    {
        var random = new Random(seed);
        double Sign() => (2 * random.Next(2)) - 1;
        double Entry() => Sign() * (random.Next(5) == 0 ? Math.Pow(10, decades * ((2 * random.NextDouble()) - 1)) : 1);
        double[] x = [.. Enumerable.Range(0, columns).Select(_ => (double)random.Next(3) * random.Next(10))];
        bounds = new (double, double)[columns];
        costs = new double[columns];
        for (int j = 0; j < columns; j++) (bounds[j], costs[j]) = Around(x[j], random.Next(10), random.Next(4));

        for (int row = 0; row < 2 * columns / 3; row++)
        {
            // Rows link near columns, so that the factor is sparse.
            int[] near = [.. Enumerable.Range(0, EntriesOfARow).Select(_ => ((3 * row / 2) + random.Next(20)) % columns).Distinct()];
            double[] values = Array.ConvertAll(near, _ => Entry());
            double activity = near.Zip(values, (j, value) => value * x[j]).Sum();
            ((double, double) side, double price) = Around(activity, random.Next(-4, 8), random.Next(4));
            sides.Add(side);
            foreach ((int j, double value) in near.Zip(values))
            {
                entries.Add((row, j, value));
                costs[j] += price * value;
            }
        }

        Optimum = costs.Zip(x, (cost, value) => cost * value).Sum();
    }

    public double Optimum { get; }

    public Problem Problem => Declare(entries, sides);

    /// <summary>The same with a row that asks for an objective this share below the optimum, which nothing meets.</summary>
    public Problem Demanding(double share) => Declare(
        [.. entries, .. costs.Select((cost, j) => (sides.Count, j, cost))],
        [.. sides, (double.NegativeInfinity, Optimum - (share * Math.Abs(Optimum)))]);

    // Bounds that hold the value, and a price that they can have there.
    private static ((double Lower, double Upper) Bounds, double Price) Around(double value, int kind, double price) => kind switch
    {
        <= 0 => ((value, value), price - 1),
        1 or 2 => ((value, double.PositiveInfinity), price),
        3 => ((double.NegativeInfinity, value), -price),
        4 => ((value, value + 50), price),
        5 => ((value - 50, value), -price),
        6 or 7 => ((value - 5, value + 20), 0),
        _ => ((double.NegativeInfinity, double.PositiveInfinity), 0),
    };

    private Problem Declare(List<(int Row, int Column, double Value)> all, List<(double Lower, double Upper)> rows)
    {
        var a = SparseMatrix.FromTriplets(
            rows.Count, costs.Length, [.. all.Select(e => e.Row)], [.. all.Select(e => e.Column)], [.. all.Select(e => e.Value)]);
        return Problem.Over(costs.Length).F(Linear(costs) + BoxOf(bounds)).G(Matrix(a) >> BoxOf([.. rows]));
    }

    private static ConvexFunction BoxOf((double Lower, double Upper)[] ends) =>
        Box(Array.ConvertAll(ends, each => each.Lower), Array.ConvertAll(ends, each => each.Upper));
}
