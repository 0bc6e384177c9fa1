using System.Numerics.Tensors;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;

namespace PrePdhg.Certificates.Rows;

/// <summary>
/// How far each row can be expected to move from the start, and what a unit of it is worth. They are medians over each
/// part of the problem, of what the data asks for there, so a bound that the start meets has no say in them.
/// </summary>
internal sealed class RowScales
{
    private const double OffsetSpread = 0.1;
    private const double LongestNudge = 64 * RowSystem.Epsilon;

    private readonly Units units;
    private readonly bool[] partMoves;

    /// <param name="problem">The problem.</param>
    /// <param name="levels">Where each variable starts in the entries for which its f has no favourite.</param>
    public RowScales(RowProblem problem, double[] levels)
    {
        units = problem.K.Units;
        Start = StartOf(problem, levels);

        var origin = new double[problem.Rows];
        var way = new double[problem.Rows];
        var steepness = new double[problem.Rows];
        var curvature = new double[problem.Rows];
        var miss = new double[problem.Rows];
        problem.K.Apply(Start, origin);
        foreach (RowBlock block in problem.Blocks) block.Profile(origin, way, steepness, curvature);
        problem.Evaluate(origin, new double[problem.Rows], miss);
        foreach (RowBlock block in problem.Blocks.Where(HasOpenDomain))
        {
            DropNudges(block.In(way));
            DropNudges(block.In(miss));
        }

        foreach (RowBlock block in problem.Blocks) TakeOutOffset(block.In(way), block.In(origin), problem.AllReduce);

        double[] unit = units.OfRow;
        double[] moves = units.Parts.Medians(row => Math.Max(Math.Abs(way[row]), Math.Abs(miss[row])) / unit[row]);
        double[] sizes = units.Parts.Medians(row => origin[row] / unit[row]);
        double[] slopes = units.Parts.Medians(row => steepness[row] * unit[row]);
        double[] curvatures = units.Parts.Medians(row => curvature[row] * unit[row] * unit[row]);
        for (int part = 0; part < units.Parts.Count; part++)
        {
            if (moves[part] == 0 && curvatures[part] > 0) moves[part] = slopes[part] / curvatures[part];
            if (moves[part] == 0) moves[part] = sizes[part];
        }

        double SlopeAfterMove(int row) => steepness[row] + (curvature[row] * unit[row] * moves[units.Parts.Of(row)]);
        double[] prices = units.Parts.Medians(row => SlopeAfterMove(row) * unit[row]);
        prices.AsSpan().Replace(0, 1);
        IEnumerable<double> changes = moves.Zip(prices, (move, price) => move * price).Where(change => change > 0);
        double leastChange = problem.AllReduce.Least(changes.Append(double.PositiveInfinity).Min());
        Objective = double.IsFinite(leastChange) ? problem.Variables.Sum(variable => variable.WholeCount) * leastChange : 0;
        partMoves = Array.ConvertAll(moves, move => move > 0);
        moves.AsSpan().Replace(0, 1);

        Moves = way;
        Prices = steepness;
        Penalties = curvature;
        for (int row = 0; row < problem.Rows; row++)
        {
            Moves[row] = moves[units.Parts.Of(row)] * unit[row];
            Prices[row] = prices[units.Parts.Of(row)] / unit[row];
            Penalties[row] = HasMove(row) ? Prices[row] / Moves[row] : 0;
        }

        // A row that the data gives no scale, such as an empty one, follows its group if it has one.
        problem.Level(Penalties);
        for (int row = 0; row < problem.Rows; row++)
        {
            if (Penalties[row] == 0) Penalties[row] = Prices[row] / Moves[row];
        }

        problem.Level(Penalties);
    }

    /// <summary>The point of f's domain nearest to what f favours.</summary>
    public double[] Start { get; }

    public double[] Moves { get; }

    public double[] Prices { get; }

    /// <summary>Price over move, made equal within each group.</summary>
    public double[] Penalties { get; }

    /// <summary>
    /// What the objective can be expected to change by, in the part where that is least. It is zero if the data gives it no scale.
    /// </summary>
    public double Objective { get; }

    /// <summary>Whether the row's move comes from the data. Otherwise it is only its unit.</summary>
    public bool HasMove(int row) => partMoves[units.Parts.Of(row)];

    /// <summary>What a slope on x is worth over the moves that the data asks for.</summary>
    public double WorthOfMoves(double[] slope) => slope.Select((entry, j) => HasMove(j) ? Math.Abs(entry) * Moves[j] : 0).Sum();

    private static bool HasOpenDomain(RowBlock block) => block.Function.Pieces.Any(piece => piece.Atom is { HasOpenDomain: true });

    // The step from the edge of an open domain to just inside it is no move that the data asks for.
    private static void DropNudges(Span<double> ways)
    {
        foreach (ref double way in ways) way = Math.Abs(way) <= LongestNudge ? 0 : way;
    }

    // Where all of a function's entries have far to go and nearly the same way, something will absorb that.
    private static void TakeOutOffset(Span<double> ways, ReadOnlySpan<double> origin, AllReduce allReduce)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        foreach (double way in ways)
        {
            if (way != 0) (least, most) = (Math.Min(least, way), Math.Max(most, way));
        }

        (least, most) = (allReduce.Least(least), allReduce.Largest(most));

        // Data that is one constant leaves only rounding.
        double size = allReduce.LargestSize(origin);
        if (most - least <= 64 * RowSystem.Epsilon * size && Math.Abs(least) <= 16 * Limits.SingleEpsilon * size) ways.Clear();
        if (!(least < most && most - least < OffsetSpread * Math.Abs(least))) return;
        foreach (ref double way in ways) way = way == 0 ? 0 : way - least;
    }

    private static double[] StartOf(RowProblem problem, double[] levels)
    {
        var start = new double[problem.Columns];
        var way = new double[problem.Columns];
        var unused = new double[problem.Columns];
        foreach ((RowBlock variable, double level) in problem.Variables.Zip(levels))
        {
            variable.In(start).Fill(level);
            variable.Profile(start, way, unused, unused);
        }

        TensorPrimitives.Add<double>(start, way, start);
        Array.Clear(unused);
        foreach (RowBlock variable in problem.Variables) variable.Evaluate(unused, start, way);
        return way;
    }
}
