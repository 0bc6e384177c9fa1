using System.Numerics.Tensors;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.Rows;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>
/// A penalty for each row, which moves towards the ratio of how far its slope and its point have travelled. That is the
/// curvature of a smooth function, and it grows at a kink and falls on a straight part. A row that no longer holds the
/// others back keeps its penalty, so none goes further than it must.
/// </summary>
internal sealed class Penalties(RowProblem problem, double[] first)
{
    /// <summary>A row holds the others back while it has this share of the largest movement in its part.</summary>
    private const double Significant = 1e-3;

    /// <summary>What an iteration counts for after the next. The first of an epoch only answer the new penalties.</summary>
    private const double Fading = 0.5;

    /// <summary>
    /// The logarithm of the most that a penalty may change by grows by this while it goes one way, and halves when it turns.
    /// </summary>
    private const double StrideGrowth = 1.3;

    private const double Extreme = 1e200;

    /// <summary>Coupled rows share their rounding, which a penalty further than this from the first would magnify.</summary>
    private const double WidestSpread = 1e6;

    private static readonly double ShortestStride = Math.Log(1.1);
    private static readonly double FirstStride = Math.Log(4);
    private static readonly double LongestStride = Math.Log(100);

    private readonly RowSystem k = problem.K;
    private readonly double[] squaredMisses = new double[first.Length];
    private readonly double[] squaredMoves = new double[first.Length];
    private readonly double[] strides = [.. first.Select(_ => FirstStride)];
    private readonly int[] lastSigns = new int[first.Length];

    public double[] Values { get; } = [.. first];

    /// <summary>Takes in one iteration of one row.</summary>
    /// <param name="row">The row.</param>
    /// <param name="miss">How far Kx lies from its point, which is how far its slope moved over its penalty.</param>
    /// <param name="move">How far its point moved.</param>
    public void Note(int row, double miss, double move)
    {
        squaredMisses[row] = (Fading * squaredMisses[row]) + (miss * miss);
        squaredMoves[row] = (Fading * squaredMoves[row]) + (move * move);
    }

    /// <summary>Ends an epoch that reached this x and these multipliers.</summary>
    public void Adapt(double[] x, double[] w)
    {
        DropRounding(x, w);
        double[] movements = MovementsOfGroups();
        var largest = new double[k.Units.Parts.Count];
        for (int i = 0; i < k.Rows; i++) largest[k.Units.Parts.Of(i)] = Math.Max(largest[k.Units.Parts.Of(i)], movements[i]);

        int[] leaders = problem.Leaders;
        for (int i = 0; i < k.Rows; i++)
        {
            if (leaders[i] != i) Values[i] = Values[leaders[i]];
            else if (movements[i] > Significant * largest[k.Units.Parts.Of(i)]) Move(i, Math.Log(squaredMisses[i] / squaredMoves[i]) / 2);
            else lastSigns[i] = 0;
        }

        foreach (RowBlock block in problem.Blocks.Where(block => block.TakesUnevenPenalties))
        {
            double usual = first[block.Start];
            TensorPrimitives.Clamp(block.In(Values), usual / WidestSpread, usual * WidestSpread, block.In(Values));
        }

        Array.Clear(squaredMisses);
        Array.Clear(squaredMoves);
    }

    public void Persist(SolveState state)
    {
        state.Note(Values);
        state.Note(squaredMisses);
        state.Note(squaredMoves);
        state.Note(strides);
        state.Note(lastSigns);
    }

    // Each group's sums go to its leader, and with them the mean squared movement in the metric.
    private double[] MovementsOfGroups()
    {
        int[] leaders = problem.Leaders;
        var members = new int[k.Rows];
        for (int i = 0; i < k.Rows; i++)
        {
            members[leaders[i]]++;
            if (leaders[i] == i) continue;
            squaredMisses[leaders[i]] += squaredMisses[i];
            squaredMoves[leaders[i]] += squaredMoves[i];
        }

        return [.. members.Select((count, i) => count == 0 ? 0 : Values[i] * (squaredMisses[i] + squaredMoves[i]) / count)];
    }

    // Halfway to the wanted factor on a log scale, within the row's stride.
    private void Move(int row, double logWanted)
    {
        if (double.IsNaN(logWanted)) return;
        int sign = Math.Abs(logWanted) < strides[row] / 2 ? 0 : Math.Sign(logWanted);
        if (sign * lastSigns[row] > 0) strides[row] = Math.Min(strides[row] * StrideGrowth, LongestStride);
        if (sign * lastSigns[row] < 0) strides[row] = Math.Max(strides[row] / 2, ShortestStride);
        lastSigns[row] = sign;

        double factor = Math.Exp(Math.Clamp(logWanted / 2, -strides[row], strides[row]));
        Values[row] = Math.Clamp(Values[row] * factor, 1 / Extreme, Extreme);
    }

    // Movement at the level of rounding would otherwise drive the penalties of a part that is solved.
    private void DropRounding(double[] x, double[] w)
    {
        var rowSizes = new double[k.Rows];
        var columnSizes = new double[k.Columns];
        k.RowSizes(x, rowSizes);
        k.ColumnSizes(w, columnSizes);
        for (int i = 0; i < k.Rows; i++)
        {
            double slopeSize = k is MatrixRows written ? SlopeSize(written.Matrix, i, columnSizes) : Math.Abs(w[i]);
            bool isPointSettled = Math.Sqrt(squaredMisses[i]) <= RowSystem.Epsilon * rowSizes[i];
            bool isSlopeSettled = Values[i] * Math.Sqrt(squaredMoves[i]) <= RowSystem.Epsilon * slopeSize;
            if (isPointSettled && isSlopeSettled) squaredMisses[i] = squaredMoves[i] = 0;
        }
    }

    // The least multiplier of the row that would match one of its columns.
    private static double SlopeSize(SparseMatrix matrix, int row, double[] columnSizes)
    {
        ReadOnlySpan<int> columns = matrix.ColumnsOf(row);
        ReadOnlySpan<double> entries = matrix.ValuesOf(row);
        double size = double.PositiveInfinity;
        for (int e = 0; e < columns.Length; e++) size = Math.Min(size, columnSizes[columns[e]] / Math.Abs(entries[e]));
        return size;
    }
}
