namespace PrePdhg.Automatic.Tests.Oracle;

/// <summary>
/// A seeded small problem, stated both in the DSL and as a linear program. Half have small integer data, which makes them
/// degenerate; many have no feasible point or no lower bound.
/// </summary>
internal sealed class RandomProblem
{
    private readonly Random random;
    private readonly bool integers;
    private readonly int rows, columns;
    private readonly List<string> parts = [];

    public RandomProblem(int seed)
    {
        random = new Random(seed);
        (integers, rows, columns) = (random.Next(2) == 0, random.Next(1, 4), random.Next(2, 6));
        using var program = new LinearProgram(Size);
        Problem = Problem.Over(rows, columns).F(Function(program, RowsOf(Identity), random.Next(6)));
        for (int terms = random.Next(1, 4); terms > 0; terms--)
        {
            LinearOperator map = Operator();
            Problem = Problem.G(map >> Function(program, RowsOf(map), random.Next(4, 12)));
        }

        (Status, Optimum) = program.Solve();
    }

    public Problem Problem { get; }

    public SolveStatus Status { get; }

    public double Optimum { get; }

    private int Size => rows * columns;

    public override string ToString() => $"{rows}x{columns} {(integers ? "integer" : "real")} {string.Join(" ", parts)}";

    private double Number() => integers ? random.Next(-2, 3) : (4 * random.NextDouble()) - 2;

    private double[] Numbers(int count, Func<double> draw = null) => [.. Enumerable.Range(0, count).Select(_ => (draw ?? Number)())];

    private T Named<T>(string name, T block)
    {
        parts.Add(name);
        return block;
    }

    private LinearOperator Operator() => random.Next(7) switch
    {
        0 => Named("gradient", Gradient2D),
        1 => Named("weighted", Gradient2D >> Weights(Numbers(2 * Size, () => Math.Abs(Number())))),
        2 => Named("stencil", Stencil((0, 0, Number()), (0, 1, Number()), (random.Next(2), -1, Number()))),
        3 => Named("scaled", RandomMatrix(Numbers(Size, () => Math.Pow(10, Number() / 2)))),
        _ => Named("matrix", RandomMatrix(Numbers(Size, () => 1))),
    };

    private LinearOperator RandomMatrix(double[] columnScales)
    {
        int count = random.Next(1, Size + 3);
        return Matrix(Tensor.Create([.. Numbers(count * Size).Select((entry, k) => entry * columnScales[k % Size])], [count, Size]));
    }

    private double[][] RowsOf(LinearOperator map)
    {
        double[][] images = [.. Enumerable.Range(0, Size)
            .Select(j =>
                map.Apply(Tensor.Create([.. Enumerable.Range(0, Size).Select(k => k == j ? 1.0 : 0)], [rows, columns])).ToArray())];
        return [.. Enumerable.Range(0, images[0].Length).Select(i => images.Select(image => image[i]).ToArray())];
    }

    private ConvexFunction Function(LinearProgram program, double[][] a, int kind)
    {
        (double[] b, double weight) = (Numbers(a.Length), integers ? random.Next(1, 4) : Math.Pow(10, Number() / 2));
        void Each(Action<double[], int> add) => Array.ForEach([.. Enumerable.Range(0, a.Length)], i => add(a[i], i));
        ConvexFunction Between(double[] lower, double[] upper)
        {
            Each((row, i) => program.Require(row, lower[i], upper[i]));
            return Box(lower, upper);
        }

        if (kind < 3) Each((row, i) => program.AddCost(row, b[i]));
        if (kind is 3 or 6 or 7) Array.Clear(b);
        if (kind is >= 3 and <= 7) Each((row, i) => program.AddMaximum(weight, [(row, 1, -b[i]), (row, -1, b[i])]));
        switch (kind)
        {
            case 0: return Named("linear", Linear(b));
            case 1:
                return Named(
                "linear+nonnegative", Linear(b) + Between(new double[a.Length], Numbers(a.Length, () => double.PositiveInfinity)));
            case 2:
                return Named(
                "linear+box",
                Linear(b) + Between(Numbers(a.Length, () => -Math.Abs(Number())), Numbers(a.Length, () => 1 + Math.Abs(Number()))));
            case 3 or 6 or 7: return Named("l1", weight * L1);
            case 4 or 5: return Named("shifted-l1", weight * L1.Around(b));
            case 8: return Named("at-most", Between(Numbers(a.Length, () => double.NegativeInfinity), [.. b.Select(bound => bound + 1.5)]));
            case 9:
                // Usually in the operator's range, so that it can be met.
                double[] point = Numbers(Size), target = random.Next(4) == 0
                    ? b
                    : [.. a.Select(row => TensorPrimitives.Dot<double>(row, point))];
                Each((row, i) => program.Require(row, target[i], target[i]));
                return Named("equal", EqualTo(target));
            case 10:
                double[] labels = Numbers(a.Length, () => (2 * random.Next(2)) - 1);
                Each((row, i) => program.AddMaximum(weight, [(row, 0, 0), (row, -labels[i], 1)]));
                return Named("hinge", weight * Hinge(labels));
            default:
                program.AddMaximum(weight, a.SelectMany((row, i) => new[] { (row, 1.0, -b[i]), (row, -1.0, b[i]) }));
                return Named("max", weight * MaxNorm.Around(b));
        }
    }
}
