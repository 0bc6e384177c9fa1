using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Stacking;

/// <summary>
/// The sparse triangle R of W^½K = QR, by Givens rotations a row at a time within each front. It never forms KᵀWK, in which
/// columns that are parallel to nine digits could not be told apart, and rows of any weights may meet in it.
/// </summary>
internal sealed class WeightedFactor(FactorPlan plan) : INormalSolver
{
    /// <summary>A squared pivot under this many times the damping owes too much to it.</summary>
    private const double ClearOfDamping = 1e4;

    /// <summary>Between two polls, rows of about this many entries are absorbed.</summary>
    private const int EntriesPerPoll = 1024;

    private readonly SparseMatrix k = plan.K;
    private readonly int[] places = plan.Places;
    private readonly double[] triangles = new double[plan.Entries];
    private readonly RankOneFactor[] longRows = Each.Of(plan.LongRows.Length, _ => new RankOneFactor(plan.Places.Length));

    // All these are in the order of elimination.
    private readonly double[] squaredLengths = new double[plan.Places.Length];
    private readonly double[] pivots = new double[plan.Places.Length];
    private readonly double[] work = new double[plan.Places.Length];
    private readonly int[] placesInFront = new int[plan.Places.Length];
    private int entriesSincePoll;

    public bool IsDamped { get; private set; }

    /// <summary>The sine between a column below the identity and those eliminated before it, under the last weights.</summary>
    public double SineOf(int column) => Math.Abs(pivots[places[column]]) / Math.Sqrt(squaredLengths[places[column]]);

    /// <summary>For each column, the largest entry in its row of R, with all columns scaled to length 1.</summary>
    public double[] LargestInRows()
    {
        var largest = new double[places.Length];
        foreach (Front front in plan.Fronts)
        {
            for (int c = 0; c < front.Pivots; c++)
            {
                ReadOnlySpan<double> row = RowOf(front, c);
                for (int e = 1; e < row.Length; e++)
                {
                    double scaled = row[e] == 0 ? 0 : Math.Abs(row[e]) / Math.Sqrt(squaredLengths[front.Columns[c + e]]);
                    largest[front.Columns[c]] = Math.Max(largest[front.Columns[c]], scaled);
                }
            }
        }

        return Each.Of(places.Length, column => Math.Max(largest[places[column]], SineOf(column)));
    }

    public void Weigh(double[] weights, double damping)
    {
        StopScope.Poll();
        entriesSincePoll = 0;
        Array.Clear(triangles);
        SumSquares(weights);
        for (int j = 0; j < places.Length; j++) pivots[places[j]] = Math.Sqrt(weights[j] + (damping * squaredLengths[places[j]]));
        foreach (Front front in plan.Fronts) Factor(front, weights);
        for (int index = 0; index < longRows.Length; index++) AddLongRow(index, weights);

        IsDamped = false;
        for (int j = 0; j < pivots.Length; j++) IsDamped |= pivots[j] * pivots[j] < ClearOfDamping * damping * squaredLengths[j];
    }

    /// <summary>A column that no weighted row reaches gets a zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] right, double[] x)
    {
        for (int j = 0; j < places.Length; j++) work[places[j]] = right[j];
        SolveTransposed(work, longRows.Length);
        for (int index = longRows.Length - 1; index >= 0; index--) longRows[index].Solve(work);
        for (int index = plan.Fronts.Length - 1; index >= 0; index--) SolveBackwards(plan.Fronts[index], work);
        for (int j = 0; j < places.Length; j++) x[j] = work[places[j]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(Span<double> kept, Span<double> cleared, double cosine, double sine)
    {
        Span<Vector<double>> a = MemoryMarshal.Cast<double, Vector<double>>(kept);
        Span<Vector<double>> b = MemoryMarshal.Cast<double, Vector<double>>(cleared);
        for (int i = 0; i < a.Length; i++) (a[i], b[i]) = ((cosine * a[i]) + (sine * b[i]), (cosine * b[i]) - (sine * a[i]));
        for (int i = a.Length * Vector<double>.Count; i < kept.Length; i++)
        {
            (kept[i], cleared[i]) = ((cosine * kept[i]) + (sine * cleared[i]), (cosine * cleared[i]) - (sine * kept[i]));
        }
    }

    // The careful formula is slow, and only needed where squares leave the range of doubles.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LengthOf(double a, double b) =>
        (a * a) + (b * b) is > 1e-280 and < 1e280 and var squared ? Math.Sqrt(squared) : double.Hypot(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> RowOf(Front front, int row) => triangles.AsSpan((int)front.StartOf(row), front.Columns.Length - row);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumSquares(double[] weights)
    {
        Array.Clear(squaredLengths);
        for (int i = places.Length; i < k.Rows; i++)
        {
            ReadOnlySpan<int> columns = k.ColumnsOf(i);
            ReadOnlySpan<double> values = k.ValuesOf(i);
            for (int e = 0; e < columns.Length; e++) squaredLengths[places[columns[e]]] += weights[i] * values[e] * values[e];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Factor(Front front, double[] weights)
    {
        int[] columns = front.Columns;
        Span<double> row = work.AsSpan(0, columns.Length);
        for (int c = 0; c < columns.Length; c++) placesInFront[columns[c]] = c;
        for (int c = 0; c < front.Pivots; c++) RowOf(front, c)[0] = pivots[columns[c]];

        foreach (Front child in front.Children) AbsorbChild(front, child, row);
        foreach (int i in front.Rows)
        {
            if (!(weights[i] > 0)) continue;
            double scale = Math.Sqrt(weights[i]);
            ReadOnlySpan<int> own = k.ColumnsOf(i);
            ReadOnlySpan<double> values = k.ValuesOf(i);
            row.Clear();
            for (int e = 0; e < own.Length; e++) row[placesInFront[places[own[e]]]] = scale * values[e];
            Absorb(front, row);
        }

        for (int c = 0; c < front.Pivots; c++) pivots[columns[c]] = RowOf(front, c)[0];
    }

    // The shortest row goes first, so that no longer one has filled its place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AbsorbChild(Front front, Front child, Span<double> row)
    {
        for (int r = child.Columns.Length - 1; r >= child.Pivots; r--)
        {
            ReadOnlySpan<double> values = RowOf(child, r);
            if (values[0] == 0) continue;
            ReadOnlySpan<int> own = child.Columns.AsSpan(r);
            row.Clear();
            for (int e = 0; e < own.Length; e++) row[placesInFront[own[e]]] = values[e];
            Absorb(front, row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Absorb(Front front, Span<double> row)
    {
        entriesSincePoll += row.Length;
        if (entriesSincePoll >= EntriesPerPoll)
        {
            entriesSincePoll = 0;
            StopScope.Poll();
        }

        for (int c = 0; c < row.Length; c++)
        {
            if (row[c] == 0) continue;
            Span<double> kept = RowOf(front, c);
            if (kept[0] == 0)
            {
                row[c..].CopyTo(kept);
                return;
            }

            double length = LengthOf(kept[0], row[c]);
            Rotate(kept[1..], row[(c + 1)..], kept[0] / length, row[c] / length);
            kept[0] = length;
        }
    }

    private void AddLongRow(int index, double[] weights)
    {
        StopScope.Poll();
        (int row, RankOneFactor factor) = (plan.LongRows[index], longRows[index]);
        ReadOnlySpan<int> columns = k.ColumnsOf(row);
        ReadOnlySpan<double> values = k.ValuesOf(row);
        Array.Clear(factor.Q);
        for (int e = 0; e < columns.Length; e++) factor.Q[places[columns[e]]] = Math.Sqrt(weights[row]) * values[e];

        SolveTransposed(factor.Q, index);
        factor.Factor();
        for (int j = 0; j < pivots.Length; j++) pivots[j] *= factor.DiagonalAt(j);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveTransposed(double[] x, int countOfLongRows)
    {
        foreach (Front front in plan.Fronts)
        {
            for (int c = 0; c < front.Pivots; c++)
            {
                ReadOnlySpan<double> row = RowOf(front, c);
                ReadOnlySpan<int> columns = front.Columns.AsSpan(c);
                double entry = x[columns[0]] = row[0] == 0 ? 0 : x[columns[0]] / row[0];
                for (int e = 1; e < row.Length; e++) x[columns[e]] -= entry * row[e];
            }
        }

        for (int index = 0; index < countOfLongRows; index++) longRows[index].SolveTransposed(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveBackwards(Front front, double[] x)
    {
        for (int c = front.Pivots - 1; c >= 0; c--)
        {
            ReadOnlySpan<double> row = RowOf(front, c);
            ReadOnlySpan<int> columns = front.Columns.AsSpan(c);
            double rest = x[columns[0]];
            for (int e = 1; e < row.Length; e++) rest -= row[e] * x[columns[e]];
            x[columns[0]] = row[0] == 0 ? 0 : rest / row[0];
        }
    }
}
