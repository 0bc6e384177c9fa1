using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Engines.Scaling;

/// <summary>Evenly spread points of one space, at which formulas of the data are evaluated in double precision.</summary>
internal sealed class Sample<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int UsualPoints = 1 << 12;
    private const int UsualRows = 64;

    /// <summary>Every rank holds the whole sample, so this stands in for all points.</summary>
    private const int MostSharedPoints = 1 << 22;

    private readonly Engine<T> engine;
    private readonly Space space;
    private readonly Grid grid;
    private readonly Portion portion;
    private readonly int[] rows;
    private readonly int[] columns;
    private readonly Dictionary<Plane, double[]> planes = [];

    /// <param name="engine">Holds the data.</param>
    /// <param name="space">Where it lives.</param>
    /// <param name="takesAll">Whether to take every point.</param>
    public Sample(Engine<T> engine, Space space, bool takesAll)
    {
        this.engine = engine;
        this.space = space;
        grid = engine.Bound.WholeGridOf(space.Domain);
        portion = engine.Bound.PortionOf(space.Domain);
        int points = !takesAll ? UsualPoints : engine.Bound.Decomposition.HoldsWholeArrays ? grid.Points : MostSharedPoints;
        rows = Spread(grid.Rows, Math.Max(UsualRows, points / grid.X));
        columns = Spread(grid.X, points / rows.Length);
    }

    public bool IsComplete => Points == grid.Size;

    private int Points => rows.Length * columns.Length;

    /// <summary>The values of each component, laid end to end.</summary>
    public double[] Of(Expr[] components)
    {
        var values = engine.Spares.Take(components.Length * Points);
        if (components.All(component => component.IsUniform))
        {
            for (int c = 0; c < components.Length; c++) values.AsSpan(c * Points, Points).Fill(engine.Bound.Evaluate(components[c]));
            return values;
        }

        var result = new Field("sample", space, Lifetime.Scratch, 0);
        var stage = new Stage("sample", space.Domain, [.. RoutineBuilder.Stores(result, components)], []);
        Memory<double> PlaneOf(Plane plane) => plane.Field == result ? values.AsMemory(plane.Component * Points, Points) : Read(plane);
        var tape = new Tape<double>(stage, new Grid(1, 1, 1, Points), engine.Bound.Arguments, PlaneOf);
        tape.Begin(engine.Bound.Scalars);
        tape.Run([]);
        return values;
    }

    /// <summary>The same, but one value for each component if none varies. That serves for means and medians.</summary>
    public double[] Typical(Expr[] components) =>
        components.All(component => component.IsUniform) ? Array.ConvertAll(components, engine.Bound.Evaluate) : Of(components);

    /// <summary>
    /// Moves one point to the largest entry of the arrays that it has read, if that lies far above all that it has seen of them.
    /// It tells whether it did, in which case all must be read again.
    /// </summary>
    public bool TakeInOutlier()
    {
        if (IsComplete) return false;

        foreach ((Plane plane, double[] seen) in planes)
        {
            if (PlaceOfLargest(plane, Outliers.Gap * Math.Abs(TensorPrimitives.MaxMagnitude<double>(seen))) is not { } place) continue;
            Include(rows, (int)(place / grid.X));
            Include(columns, (int)(place % grid.X));
            planes.Clear();
            return true;
        }

        return false;
    }

    /// <summary>The same entries of a row-major array, which is shown to a visitor in parts.</summary>
    public double[] Pick(Action<IImageVisitor<double>> show)
    {
        var values = engine.Spares.Take(space.Components * Points);
        int points = engine.Bound.GridOf(space.Domain).Points;
        void PickFrom(int start, Span<double> part)
        {
            for (int c = start / points; c <= (start + part.Length - 1) / points; c++)
            {
                foreach ((int first, int row) in OwnRows())
                {
                    for (int k = 0; k < columns.Length; k++)
                    {
                        int place = (c * points) + (row * grid.X) + columns[k] - start;
                        if (place >= 0 && place < part.Length) values[(c * Points) + first + k] = part[place];
                    }
                }
            }
        }

        show(new ImageVisitor<double>(PickFrom));
        engine.Bound.Decomposition.Peers.Merge(values);
        return values;
    }

    // One index from each of equal stretches, at a place that varies so that no period of the data lines up with them.
    private static int[] Spread(int length, int count) => count >= length
        ? [.. Enumerable.Range(0, length)]
        : Each.Of(count, k => (int)((k + (k * 0.618034 % 1)) * length / count));

    private static void Include(int[] indices, int index)
    {
        int place = Array.BinarySearch(indices, index);
        if (place < 0) indices[Math.Min(~place, indices.Length - 1)] = index;
    }

    // In the whole grid, and the first of equals. None unless it is finite and above the least.
    private long? PlaceOfLargest(Plane plane, double least)
    {
        (double largest, double place) = (least, double.PositiveInfinity);
        var entries = new T[Math.Min(grid.X, UsualPoints * space.Domain.Period.X)];
        for (int wholeRow = 0; wholeRow < grid.Rows; wholeRow++)
        {
            if (portion.OwnRowOf(wholeRow) is not { } row) continue;
            for (int column = 0; column < grid.X; column += entries.Length)
            {
                Span<T> part = entries.AsSpan(0, Math.Min(entries.Length, grid.X - column));
                engine.ReadRow(plane, row, column, part);
                double size = Math.Abs(double.CreateTruncating(TensorPrimitives.MaxMagnitude<T>(part)));
                if (!(size > largest && double.IsFinite(size))) continue;
                (largest, place) = (size, ((double)wholeRow * grid.X) + column + TensorPrimitives.IndexOfMaxMagnitude<T>(part));
            }
        }

        AllReduce allReduce = engine.Bound.AllReduce;
        place = allReduce.Least(largest == allReduce.Largest(largest) ? place : double.PositiveInfinity);
        return double.IsFinite(place) ? (long)place : null;
    }

    // The sampled rows that this rank owns, each with the place of its first value.
    private IEnumerable<(int First, int Row)> OwnRows()
    {
        for (int place = 0; place < rows.Length; place++)
        {
            if (portion.OwnRowOf(rows[place]) is { } row) yield return (place * columns.Length, row);
        }
    }

    private double[] Read(Plane plane)
    {
        if (planes.TryGetValue(plane, out double[]? known)) return known;
        var values = engine.Spares.Take(Points);
        Span<T> cell = stackalloc T[space.Domain.Period.X];
        foreach ((int first, int row) in OwnRows())
        {
            int next = first;
            foreach (int column in columns)
            {
                int within = column % cell.Length;
                engine.ReadRow(plane, row, column - within, cell[..(within + 1)]);
                values[next++] = double.CreateTruncating(cell[within]);
            }
        }

        engine.Bound.Decomposition.Peers.Merge(values);
        return planes[plane] = values;
    }
}
