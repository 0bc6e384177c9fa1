using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Ir.Multigrid;

namespace PrePdhg.Engines.Multigrid;

/// <summary>K on the problem's own grid: the summands as the data gives them, and their sums for any weights.</summary>
internal sealed unsafe class FineOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LevelGrid grid;
    private readonly (Summand Summand, RowTable<T> Values)[][] summands;

    public FineOperator(MultigridSystem system, Engine<T> engine, LevelGrid grid)
    {
        this.grid = grid;
        Dictionary<Expr, RowTable<T>> known = [];
        RowTable<T> ValuesOf(Expr value) =>
            known.TryGetValue(value, out RowTable<T>? table) ? table : known[value] = Tabulate(new RowFormula<T>(value, engine, grid));
        ILookup<StencilEntry, Summand> byEntry = system.Summands.ToLookup(summand => summand.Entry);
        summands = Array.ConvertAll(system.Fine.Entries, entry => byEntry[entry].Select(each => (each, ValuesOf(each.Value))).ToArray());
    }

    /// <summary>The classes of the rows of one entry.</summary>
    public RowClasses ClassesOf(int entry) =>
        summands[entry].Aggregate(new RowClasses(grid.Rows), (classes, each) => classes.Refine(row => each.Values.Classes[row]));

    /// <summary>
    /// How strongly K links points along the slabs, the rows of a slab and the columns. Each function with a step counts
    /// alike, since the hierarchy must not depend on the steps. The quadratics count as one.
    /// </summary>
    public double[] Strengths()
    {
        double[] total = new double[3];
        IEnumerable<(Summand Summand, RowTable<T> Values)> own =
            summands.SelectMany(all => all).Where(each => each.Summand.Entry.Row == each.Summand.Entry.Column);
        static int? StepOf(Summand summand) => summand.IsFixed ? null : summand.Weight;
        foreach (IGrouping<int?, (Summand Summand, RowTable<T> Values)> function in own.GroupBy(each => StepOf(each.Summand)))
        {
            double Along(int axis) => function.Where(each => AxisOf(each.Summand.Entry.Offset) == axis).Sum(each => SizeOf(each.Values));
            double[] strengths = Each.Of(total.Length, Along);
            double largest = strengths.Max();
            for (int axis = 0; axis < total.Length && largest > 0; axis++) total[axis] += strengths[axis] / largest;
        }

        return total;
    }

    public void Sum(int entry, int row, double[] weights, T* target)
    {
        RowMath<T>.Clear(target, grid.RowLength);
        foreach ((Summand summand, RowTable<T> values) in summands[entry])
        {
            RowMath<T>.Add(target, values.At(row), weights[summand.Weight], grid.RowLength);
        }
    }

    // None for the point itself, and for a diagonal.
    private int? AxisOf(Offset offset) => (grid.Split(offset), offset.X) switch
    {
        ((not 0, 0), 0) => 0,
        ((0, not 0), 0) => 1,
        ((0, 0), not 0) => 2,
        _ => null,
    };

    private double SizeOf(RowTable<T> table)
    {
        double SizeOfRow(int row) =>
            double.CreateTruncating(TensorPrimitives.SumOfMagnitudes(new ReadOnlySpan<T>(table.At(row), grid.RowLength)));
        double[] sizes = [.. table.Classes.Representatives.Select(SizeOfRow)];
        return Enumerable.Range(0, grid.Rows).Sum(row => sizes[table.Classes[row]]);
    }

    private RowTable<T> Tabulate(RowFormula<T> formula)
    {
        var table = new RowTable<T>(grid, formula.ReadsData ? ByValues(formula) : ByEdges(formula.Reach), planes: 1);
        foreach (int row in table.Classes.Representatives) RowCopy.Split(formula.At(row), table.At(row), grid.Colours, grid.Pitch);
        return table;
    }

    private RowClasses ByEdges(int reach)
    {
        int KeyOf(int place, int length) => (Math.Min(place, reach) * (reach + 1)) + Math.Min(length - 1 - place, reach);
        return new RowClasses(grid.Rows)
            .Refine(row => KeyOf(grid.PlaceOf(row).Major, grid.Major))
            .Refine(row => KeyOf(grid.PlaceOf(row).Minor, grid.Minor));
    }

    // A mask leaves long runs of equal rows.
    private RowClasses ByValues(RowFormula<T> formula)
    {
        var previous = new T[grid.Columns];
        int runs = 0;
        return new RowClasses(grid.Rows).Refine(row =>
        {
            ReadOnlySpan<T> values = formula.At(row);
            if (!values.SequenceEqual(previous)) runs++;
            values.CopyTo(previous);
            return runs;
        });
    }
}
