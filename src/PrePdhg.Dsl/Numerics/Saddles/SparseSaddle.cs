using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Saddles;

/// <summary>Factors the whole system, which needs no pivoting, in an order that keeps the factor sparse.</summary>
internal sealed class SparseSaddle : SaddleSystem
{
    /// <summary>The columns go first unless that fills in this many times more than the rows going first.</summary>
    private const double MostFillForStability = 8;

    /// <summary>Stands in the order for a node that is neither a column nor a row.</summary>
    private const int OfCone = -1;

    private readonly int[] order;
    private readonly SparseLdl factor;
    private readonly ConeNodes? coneNodes;
    private readonly double[] permuted;

    private SparseSaddle(WrittenMatrix matrix, int[][] cones, int[] order, SparseLdl factor, ConeNodes? coneNodes)
        : base(matrix, cones)
    {
        this.order = order;
        this.factor = factor;
        this.coneNodes = coneNodes;
        permuted = new double[order.Length];
    }

    public override double FactorCost => factor.Cost;

    public override double SolveCost => 2 * (factor.Entries + (Costs.Line * order.Length));

    public override double Bytes => factor.Bytes + ((sizeof(int) + sizeof(double)) * (double)order.Length);

    /// <summary>The memory of the graph while it is ordered, or of the entries while they are put in that order.</summary>
    public static double BytesToPlan(double entries, double nodes) =>
        (2 * sizeof(int) * entries) + Math.Max(MinimumDegree.NodeBytes * nodes, WrittenSparse.EntryBytes * entries);

    public static SparseSaddle? TryPlan(WrittenMatrix matrix, int[][] cones, bool hasRigidRows, double mostCost)
    {
        SparseMatrix rows = ConeNodes.Widened(matrix.ToSparse(), cones);
        int[][] graph = Graph(rows);

        // An equation has a tiny pivot until its columns are eliminated, and taken before them it would swamp theirs.
        bool areColumnsFirst = hasRigidRows
            && Pairs(graph.AsSpan(0, rows.Columns), graph.Length) <= MostFillForStability * Pairs(graph.AsSpan(rows.Columns), int.MaxValue);
        if (MinimumDegree.TryOrder(graph, areColumnsFirst ? rows.Columns : 0, mostCost) is not { } order) return null;

        var places = new int[order.Length];
        for (int k = 0; k < order.Length; k++) places[order[k]] = k;
        SparseMatrix below = BelowDiagonal(rows, places);
        if (SparseLdl.TryPlan(below, mostCost) is not { } factor) return null;
        if (cones.Length == 0) return new SparseSaddle(matrix, cones, order, factor, coneNodes: null);

        int PlaceOf(int node) => node < matrix.Columns ? node : node < rows.Columns ? OfCone : node - (2 * cones.Length);
        var coneNodes = new ConeNodes(cones, matrix.Columns, places, below);
        return new SparseSaddle(matrix, cones, Array.ConvertAll(order, PlaceOf), factor, coneNodes);
    }

    public override SaddleSystem Twin() => new SparseSaddle(Matrix, Cones, order, factor.Twin(), coneNodes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Team team)
    {
        for (int k = 0; k < order.Length; k++) permuted[k] = order[k] == OfCone ? 0 : values[order[k]];
        factor.Solve(permuted);
        for (int k = 0; k < order.Length; k++)
        {
            if (order[k] != OfCone) values[order[k]] = permuted[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Refactor(double[] diagonal, double[] boosts, Team team)
    {
        for (int k = 0; k < order.Length; k++)
        {
            if (order[k] != OfCone) permuted[k] = order[k] < Matrix.Columns ? diagonal[order[k]] : -diagonal[order[k]];
        }

        // Without cones, elimination only makes a pivot larger.
        double[] floors = coneNodes is null ? permuted : [.. permuted];
        coneNodes?.Write(boosts, permuted, floors);
        factor.Factor(permuted, floors);
    }

    // What eliminating these nodes first would fill in, at most.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Pairs(ReadOnlySpan<int[]> neighbours, int nodes)
    {
        double crowd = MinimumDegree.CrowdAmong(nodes);
        double pairs = 0;
        foreach (int[] list in neighbours) pairs += list.Length > crowd ? 0 : (double)list.Length * list.Length;
        return pairs;
    }

    // A node for each column and then for each row.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[][] Graph(SparseMatrix rows)
    {
        var counts = new int[rows.Columns];
        foreach (int j in rows.ColumnIndices.AsSpan(0, rows.EntryCount)) counts[j]++;

        var neighbours = new int[rows.Columns + rows.Rows][];
        for (int j = 0; j < rows.Columns; j++) neighbours[j] = new int[counts[j]];
        for (int i = rows.Rows - 1; i >= 0; i--)
        {
            neighbours[rows.Columns + i] = rows.ColumnsOf(i).ToArray();
            foreach (int j in rows.ColumnsOf(i)) neighbours[j][--counts[j]] = rows.Columns + i;
        }

        return neighbours;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SparseMatrix BelowDiagonal(SparseMatrix rows, int[] places)
    {
        var later = new int[rows.EntryCount];
        var earlier = new int[rows.EntryCount];
        for (int i = 0; i < rows.Rows; i++)
        {
            for (int e = rows.RowStarts[i]; e < rows.RowStarts[i + 1]; e++)
            {
                later[e] = Math.Max(places[rows.Columns + i], places[rows.ColumnIndices[e]]);
                earlier[e] = Math.Min(places[rows.Columns + i], places[rows.ColumnIndices[e]]);
            }
        }

        return SparseAssembly.FromTriplets(places.Length, places.Length, later, earlier, rows.Values.AsSpan(0, rows.EntryCount));
    }
}
