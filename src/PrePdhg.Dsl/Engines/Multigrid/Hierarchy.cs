using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Ir.Multigrid;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Multigrid;

/// <summary>The levels of one system, and its V-cycle.</summary>
internal sealed unsafe class Hierarchy<T> : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>An axis is coarsened if K links its points at least this share as strongly as along any other.</summary>
    private const double StrongShare = 0.3;

    private const int MostDenseUnknowns = 64;

    /// <summary>Each level's diagonal is raised by this many ε, so that rounding leaves it above what it stands for.</summary>
    private const double Rounding = 8;

    private const int EntriesPerPiece = 1 << 14;

    private readonly Engine<T> engine;
    private readonly MultigridSystem system;
    private readonly Plane[] outside;
    private readonly FineOperator<T> fine;
    private readonly List<Level<T>> levels = [];
    private readonly List<GalerkinProduct<T>[]> products = [];
    private readonly List<LevelPasses<T>> passes = [];
    private readonly CoarsestSolve<T>? coarsest;
    private double[] weights = [];
    private (int Depth, int Group, int Pieces) job;

    public Hierarchy(MultigridSystem system, Engine<T> engine)
    {
        this.engine = engine;
        this.system = system;
        outside = new Plane[system.Planes.Length];
        var grid = LevelGrid.Of(engine.Bound.GridOf(system.Domain), system, RowStore<T>.Line);
        int reach = grid.Split(system.Reach).Major;
        fine = new FineOperator<T>(system, engine, grid);
        StencilEntry[] entries = system.Fine.Entries;
        EntryGroup<T> GroupOf(int entry) => new(entry, [entries[entry]], new RowTable<T>(grid, fine.ClassesOf(entry), planes: 1));
        levels.Add(new Level<T>(grid, system.Fine, Each.Of(entries.Length, GroupOf), isFinest: true));
        if (system.Coarse is null)
        {
            passes.Add(new LevelPasses<T>(engine, levels[0], reach));
            return;
        }

        // The dense factor of an item takes no more room than a plane of it.
        int planes = system.Planes.Length;
        double mostUnknowns = Math.Max(Math.Min(Math.Sqrt(grid.PointsInItem), MostDenseUnknowns), planes);
        double[] strengths = fine.Strengths();
        do
        {
            Level<T> last = levels[^1];
            var p = new Interpolation<T>(last.Grid, Coarsen(last.Grid, strengths));
            AddLevel(system.Coarse, p);
            passes.Add(new LevelPasses<T>(engine, last, reach) { Next = (levels[^1], p) });
        }
        while (levels[^1].Grid.PointsInItem * planes > mostUnknowns);

        coarsest = new CoarsestSolve<T>(levels[^1]);
    }

    /// <summary>Works out K on all levels for new weights.</summary>
    public void Weigh(double[] numbers)
    {
        weights = numbers;
        for (int depth = 0; depth < levels.Count; depth++)
        {
            passes[Math.Max(depth - 1, 0)].EnsureWorkers(engine.Team.Size);
            Level<T> level = levels[depth];
            for (int group = 0; group <= level.Groups.Length; group++)
            {
                int rows = TableOf(level, group).Classes.Count;
                job = (depth, group, (int)Math.Clamp((long)rows * level.Grid.RowLength / EntriesPerPiece, 1, Math.Min(rows, engine.Team.Size)));
                engine.Team.Run(this, job.Pieces);
            }
        }

        coarsest?.Factor();
    }

    /// <summary>Replaces a right side in the engine's planes with M⁻¹ times it.</summary>
    /// <param name="fields">One for each variable.</param>
    public void Cycle(Field[] fields)
    {
        for (int k = 0; k < outside.Length; k++) outside[k] = fields[system.Planes[k].Variable].Planes[system.Planes[k].Component];
        for (int depth = 0; depth < passes.Count; depth++) passes[depth].Descend(depth == 0 ? outside : null);
        coarsest?.Solve();
        for (int depth = passes.Count - 1; depth >= 0; depth--) passes[depth].Ascend(depth == 0 ? outside : null);
    }

    public void Run(int piece, int thread)
    {
        Level<T> level = levels[job.Depth];
        List<int> rows = TableOf(level, job.Group).Classes.Representatives;
        for (long k = (long)rows.Count * piece / job.Pieces; k < (long)rows.Count * (piece + 1) / job.Pieces; k++)
        {
            if (job.Group == level.Groups.Length) BlockInverse<T>.Write(level, rows[(int)k]);
            else WriteRow(level.Groups[job.Group], rows[(int)k], thread);
        }
    }

    // The inverse comes after all groups.
    private static RowTable<T> TableOf(Level<T> level, int group) => group < level.Groups.Length ? level.Groups[group].Table : level.Inverse;

    // Smoothing leaves an error rough along the weak axes, so those wait until the others have caught up.
    private static Coarsening Coarsen(LevelGrid grid, double[] strengths)
    {
        int[] lengths = [grid.Major, grid.Minor, grid.Columns];
        double strongest = strengths.Where((_, axis) => lengths[axis] > 1).DefaultIfEmpty().Max();
        AxisCoarsening Along(int axis)
        {
            if (lengths[axis] == 1 || strengths[axis] < StrongShare * strongest) return AxisCoarsening.Keep(lengths[axis]);
            strengths[axis] /= 4;
            return AxisCoarsening.Halve(lengths[axis]);
        }

        return new Coarsening(Along(0), Along(1), Along(2));
    }

    private void AddLevel(LevelLoops loops, Interpolation<T> p)
    {
        IEnumerable<GalerkinProduct<T>> blocks = loops.Entries.Index()
            .GroupBy(each => (each.Item.Row, each.Item.Column))
            .Select(block => new GalerkinProduct<T>(p, levels[^1].Groups, block.First().Index, [.. block.Select(each => each.Item)]));
        products.Add([.. blocks]);
        levels.Add(new Level<T>(p.Coarse, loops, Array.ConvertAll(products[^1], product => product.Group), isFinest: false));
    }

    private void WriteRow(EntryGroup<T> group, int row, int thread)
    {
        if (job.Depth == 0) fine.Sum(job.Group, row, weights, group.Table.At(row));
        else products[job.Depth - 1][job.Group].Write(row, passes[job.Depth - 1].ScratchOf(thread));
        if (group.Row != group.Column || group.Centre < 0) return;

        T* diagonal = group.Table.At(row, group.Centre);
        RowMath<T>.Scale(diagonal, diagonal, 1 + (Rounding * Precision.Of<T>().Epsilon), levels[job.Depth].Grid.RowLength);
    }
}
