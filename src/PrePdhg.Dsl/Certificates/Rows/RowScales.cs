using System.Numerics.Tensors;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Numerics;

namespace PrePdhg.Certificates.Rows;

/// <summary>
/// How far each row can be expected to move from the start, and what a unit of it is worth. They are medians over each
/// part of the problem, of what the data asks for there, so a bound that the start meets has no say in them.
/// </summary>
internal sealed class RowScales
{
    private const double OffsetSpread = 0.1;
    private const double LongestNudge = 64 * RowSystem.Epsilon;
    private const double LongestOwnNudge = 1e-10;

    /// <summary>Data that lies this many times above all the rest of its part is an outlier.</summary>
    private const double OutlierGap = 1e4;

    /// <summary>A way under this share of its row's size is the rounding of the start.</summary>
    private const double Residue = 64 * RowSystem.Epsilon;

    /// <summary>A price may be this many times the faintest slope of the data, and its rounding still hides no such slope.</summary>
    private const double AboveFaintest = 1e6;

    private const int MostStepsToOrdinary = 12;

    private readonly Units units;
    private readonly double[] ordinary;
    private readonly double[] floorShares;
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
        foreach (RowBlock block in problem.Blocks)
        {
            DropNudges(block.In(way), NudgeOf(block));
            DropNudges(block.In(miss), NudgeOf(block));
        }

        foreach (RowBlock block in problem.Blocks) TakeOutOffset(block.In(way), block.In(origin), problem.AllReduce);

        double[] unit = units.OfRow;
        bool isStartNudge = problem.AllReduce.LargestSize(Start) <= problem.Variables.Max(NudgeOf);
        double[] demands = DemandsOf(problem, way, miss, isStartNudge ? 2 : Residue);
        double[] moves = units.Parts.Medians(row => demands[row]);
        bool hasConstraints = problem.Blocks.Any(block => block.Function.HasDomain);
        ordinary = hasConstraints ? LargestOrdinary(row => demands[row], moves, problem.AllReduce) : [];

        double[] sizes = units.Parts.Medians(row => isStartNudge ? 0 : origin[row] / unit[row]);
        double[] slopes = units.Parts.Medians(row => steepness[row] * unit[row]);
        double[] curvatures = units.Parts.Medians(row => curvature[row] * unit[row] * unit[row]);
        for (int part = 0; part < units.Parts.Count; part++)
        {
            if (moves[part] == 0 && curvatures[part] > 0) moves[part] = slopes[part] / curvatures[part];
            if (moves[part] == 0) moves[part] = sizes[part];
        }

        double SlopeAfterMove(int row) => steepness[row] + (curvature[row] * unit[row] * moves[units.Parts.Of(row)]);
        double[] prices = units.Parts.Medians(row => SlopeAfterMove(row) * unit[row]);
        floorShares = problem.K is MatrixRows ? FloorSharesOf(row => SlopeAfterMove(row) * unit[row], prices) : [];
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

        bool isWhole = problem.Data.Decomposition.HoldsWholeArrays;
        foreach (RowBlock block in problem.Blocks.Where(block => isWhole && block.Function.IsWhole)) SharePenalty(block);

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

    /// <summary>
    /// The longest move that the data of a part asks for, without its outliers, in the part's units; zero if it asks for none.
    /// It is only known where there are constraints.
    /// </summary>
    public double LongestMoveOf(int part) => ordinary[part];

    /// <summary>
    /// For a K that is written out: a multiplier whose rounding is nothing beside any slope that the data has in the row's part.
    /// </summary>
    public double FloorOf(int row) => floorShares[units.Parts.Of(row)] * Prices[row];

    /// <summary>What a slope on x is worth over the moves that the data asks for, each part's stretched by a factor.</summary>
    public double WorthOfMoves(double[] slope, Func<int, double> stretch)
    {
        double worth = 0;
        for (int j = 0; j < slope.Length; j++)
        {
            if (slope[j] != 0 && HasMove(j)) worth += Math.Abs(slope[j]) * Moves[j] * stretch(units.Parts.Of(j));
        }

        return worth;
    }

    // The domain of a user's function may be open too, and how far a short prox leaves its edge depends on the function.
    private static double NudgeOf(RowBlock block) => block.Function.Pieces.Max(piece => piece.Atom switch
    {
        { IsOwn: true } => LongestOwnNudge,
        { HasOpenDomain: true } => LongestNudge,
        _ => 0,
    });

    // The step from the edge of an open domain to just inside it is no move that the data asks for.
    private static void DropNudges(Span<double> ways, double nudge)
    {
        foreach (ref double way in ways) way = Math.Abs(way) <= nudge ? 0 : way;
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

    // How far each row has to go, in its unit, if that is over a share of its size at the start. It overwrites both arrays.
    private double[] DemandsOf(RowProblem problem, double[] ways, double[] misses, double leastShare)
    {
        for (int row = 0; row < misses.Length; row++) misses[row] = Math.Max(Math.Abs(ways[row]), Math.Abs(misses[row]));

        double[] sizes = ways;
        problem.K.RowSizes(Start, sizes);
        for (int row = 0; row < misses.Length; row++)
        {
            misses[row] = misses[row] > leastShare * sizes[row] ? misses[row] / units.OfRow[row] : 0;
        }

        return misses;
    }

    private double[] FloorSharesOf(Func<int, double> slope, double[] medians)
    {
        double[] shares = Array.ConvertAll(medians, _ => 1.0);
        for (int row = 0; row < units.OfRow.Length; row++)
        {
            int part = units.Parts.Of(row);
            if (slope(row) > 0) shares[part] = Math.Min(shares[part], AboveFaintest * slope(row) / medians[part]);
        }

        return shares;
    }

    // The rows of one such function may lie in many parts, and the stiffest of those would hold all the others still.
    private void SharePenalty(RowBlock block)
    {
        var magnitudes = new Magnitudes();
        foreach (double penalty in block.In(Penalties)) magnitudes.Add(penalty);
        block.In(Penalties).Fill(magnitudes.Median());
    }

    // It walks down from the largest to the median, and whatever lies above a gap on the way is an outlier.
    // A quantile would not do: most of a Gaussian is tail.
    private double[] LargestOrdinary(Func<int, double> size, double[] medians, AllReduce allReduce)
    {
        double[] reached = units.Parts.Largest(size);
        double[] largest = [.. reached];
        bool MayMeetGap(int part) => reached[part] > OutlierGap * medians[part];
        for (int step = 0; step < MostStepsToOrdinary && allReduce.Any(Enumerable.Range(0, medians.Length).Any(MayMeetGap)); step++)
        {
            double[] next = units.Parts.Largest(row => size(row) * Math.Sqrt(OutlierGap) < reached[units.Parts.Of(row)] ? size(row) : 0);
            foreach (int part in Enumerable.Range(0, medians.Length).Where(MayMeetGap))
            {
                if (next[part] > 0 && next[part] * OutlierGap < reached[part]) largest[part] = next[part];
                reached[part] = next[part];
            }
        }

        return largest;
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
