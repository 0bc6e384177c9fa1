using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Saddles;

namespace PrePdhg.Blocks.Stacking;

/// <summary>The order and the pattern of a sparse QR factorisation of K, which serve for all weights.</summary>
internal sealed class FactorPlan
{
    /// <summary>What finding a rotation costs, in multiplications.</summary>
    private const double RotationCost = 40;

    /// <summary>What an entry of a long row costs, for each long row before it. Such sums cannot use vectors.</summary>
    private const double LongRowCost = 10;

    /// <summary>Long rows are only kept apart if they are this many times longer than they are many.</summary>
    private const int LengthPerLongRow = 8;

    /// <summary>If the rows hold each pair of columns this often, no order keeps R sparse.</summary>
    private const double DensePairs = 8;

    private FactorPlan(SparseMatrix k, int[] order, int[] rows, int[] longRows, double mostCost)
    {
        K = k;
        LongRows = longRows;
        Places = new int[order.Length];
        for (int place = 0; place < order.Length; place++) Places[order[place]] = place;

        Cost = LongRowCost * longRows.Length * longRows.Length * order.Length;
        Fronts = FindFronts(rows, mostCost);
        foreach (Front front in Fronts)
        {
            front.Start = Entries;
            Entries = front.StartOf(front.Columns.Length);
            Cost += CostOf(front);
        }
    }

    public SparseMatrix K { get; }

    /// <summary>The place of each column in the order of elimination.</summary>
    public int[] Places { get; }

    /// <summary>Each after its children.</summary>
    public Front[] Fronts { get; }

    /// <summary>The few rows that would fill all of R, and are kept out of it.</summary>
    public int[] LongRows { get; }

    /// <summary>About how many multiplications a factorisation takes.</summary>
    public double Cost { get; private set; }

    /// <summary>Those of all fronts.</summary>
    public long Entries { get; }

    public double Bytes => sizeof(double) * (Entries + ((3.0 * LongRows.Length * Places.Length) + (4.0 * Places.Length)));

    /// <summary>None if a factorisation would cost more than so many multiplications.</summary>
    /// <param name="k">The identity, with other rows below it.</param>
    /// <param name="mostCost">The limit.</param>
    public static FactorPlan? TryCreate(SparseMatrix k, double mostCost)
    {
        int LengthOf(int row) => k.ColumnsOf(row).Length;
        int[] filled = [.. Enumerable.Range(k.Columns, k.Rows - k.Columns).Where(row => LengthOf(row) > 0)];
        int[] longRows = Array.FindAll(filled, row => LengthOf(row) > MinimumDegree.CrowdAmong(k.Columns));
        if (longRows.Length > 0 && (long)LengthPerLongRow * longRows.Length > longRows.Max(LengthOf)) longRows = [];
        int[] rows = longRows.Length == 0 ? filled : [.. filled.Except(longRows)];

        double pairs = rows.Sum(row => (double)LengthOf(row) * LengthOf(row));
        if (pairs > mostCost) return null;

        bool isDense = pairs > DensePairs * k.Columns * k.Columns;
        int[]? order = isDense ? Each.Of(k.Columns, j => j) : MinimumDegree.TryOrder(Neighbours(k, rows), leading: 0, mostCost);
        FactorPlan? plan = order is null ? null : new FactorPlan(k, order, rows, longRows, mostCost);
        return plan?.Cost <= mostCost && plan.Entries <= Array.MaxLength ? plan : null;
    }

    // For each column, the others that share one of these rows with it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[][] Neighbours(SparseMatrix k, int[] rows)
    {
        var isTaken = new bool[k.Rows];
        foreach (int row in rows) isTaken[row] = true;

        SparseMatrix transposed = k.Transpose();
        var neighbours = new int[k.Columns][];
        var union = new Union(k.Columns);
        for (int j = 0; j < k.Columns; j++)
        {
            union.Begin(j);
            foreach (int row in transposed.ColumnsOf(j))
            {
                if (isTaken[row]) union.Add(k.ColumnsOf(row));
            }

            neighbours[j] = union.Members[1..].ToArray();
        }

        return neighbours;
    }

    private static double CostOfRow(int length) => length * (RotationCost + (2.0 * length));

    // A column joins the front of a child if that has all of its pattern already.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Front[] FindFronts(int[] rows, double mostCost)
    {
        ILookup<int, int> rowsFrom = rows.ToLookup(FirstPlaceOf);
        var waiting = new List<Front>?[Places.Length];
        var ending = new Front?[Places.Length];
        var union = new Union(Places.Length);
        double leastCost = 0;
        for (int place = 0; place < Places.Length; place++)
        {
            List<Front> children = waiting[place] ?? [];
            union.Begin(place);
            foreach (Front child in children) union.Add(child.ColumnsLeft);
            foreach (int row in rowsFrom[place])
            {
                foreach (int column in K.ColumnsOf(row)) union.Add(Places[column]);
            }

            Front? front = children.Find(child => child.ColumnsLeft.Length == union.Members.Length);
            if (front is null)
            {
                union.Members.Sort();
                front = new Front([.. union.Members]);
            }
            else
            {
                children.Remove(front);
                ending[front.Columns[front.Pivots++ - 1]] = null;
            }

            ending[place] = front;
            front.Children.AddRange(children);
            front.Rows.AddRange(rowsFrom[place]);
            if (front.ColumnsLeft is [int next, ..]) (waiting[next] ??= []).Add(front);

            leastCost += RotationCost * union.Members.Length;
            if (leastCost <= mostCost) continue;
            Cost = double.PositiveInfinity;
            return [];
        }

        return [.. ending.OfType<Front>()];
    }

    private int FirstPlaceOf(int row)
    {
        int first = int.MaxValue;
        foreach (int column in K.ColumnsOf(row)) first = Math.Min(first, Places[column]);
        return first;
    }

    // It also settles the order of the front's children, and the rows that it leaves.
    private double CostOf(Front front)
    {
        int LengthFrom(int place) => front.Columns.Length - Array.BinarySearch(front.Columns, place);
        List<Front> children = front.Children = [.. front.Children.OrderByDescending(child => child.ColumnsLeft.Length)];

        double cost = front.Rows.Sum(row => CostOfRow(LengthFrom(FirstPlaceOf(row))));
        foreach (Front child in children)
        {
            foreach (int place in child.ColumnsLeft[..child.RowsLeft])
            {
                int length = LengthFrom(place);
                bool findsItsPlaceEmpty = child == children[0] && length <= front.ColumnsLeft.Length;
                cost += findsItsPlaceEmpty ? length : CostOfRow(length);
            }
        }

        front.RowsLeft = Math.Min(front.Rows.Count + children.Sum(child => child.RowsLeft), front.ColumnsLeft.Length);
        return cost;
    }

    /// <summary>Gathers distinct numbers below a limit, in one set after another.</summary>
    private sealed class Union(int limit)
    {
        private readonly int[] members = new int[limit];
        private readonly int[] lastSet = new int[limit];
        private int set;
        private int count;

        public Span<int> Members => members.AsSpan(0, count);

        public void Begin(int first)
        {
            (set, count) = (set + 1, 0);
            Add(first);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int number)
        {
            if (lastSet[number] == set) return;
            lastSet[number] = set;
            members[count++] = number;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<int> numbers)
        {
            foreach (int number in numbers) Add(number);
        }
    }
}
