using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;
using PrePdhg.Engines.Tiles;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Interpreted;

/// <summary>The reference engine: plain row-major planes, and each stage over the whole grid before the next.</summary>
internal sealed class Interpreter<T>(BoundModel bound) : Engine<T>(bound)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[][] planes = new T[bound.Model.Storage.PlaneCount][];
    private readonly Dictionary<Stage, (Tape<T> Tape, int[]? Points)> tapes = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<string, int[]> pointSets = [];
    private Plane? tiled;

    public override PlaneReader<T> ReaderOf(Plane plane)
    {
        T[] values = planes[plane.Id];
        return target => values.CopyTo(target);
    }

    public override bool IsFlat(Plane plane) => true;

    public override T[] ArrayOf(Plane plane) => planes[plane.Id];

    public override void ReadRow(Plane plane, int row, int column, Span<T> target) =>
        From(plane, row, column)[..target.Length].CopyTo(target);

    public override void WriteRow(Plane plane, int row, int column, ReadOnlySpan<T> source) => source.CopyTo(From(plane, row, column));

    public override (Loop Loop, Func<LoopBody<T>> NewBody) LevelLoopOf(Routine routine)
    {
        var loop = new Loop(0, [new Placement((Stage)routine.Steps[0], default)], Tier.Edge, isRolled: true, isInPipeline: false);
        return (loop, () => new StreamTape<T>(loop).Run);
    }

    public override void ReadTileTotals(Span<double> totals)
    {
        totals.Clear();
        (Grid grid, T[] values) = (Tiling!.Grid, planes[tiled!.Id]);
        for (int point = 0; point < values.Length; point++)
        {
            Offset cell = grid.PlaceOf(point).Cell(Tiling.Period);
            int band = Tiling.BandOf(point / (grid.Points / grid.Items), cell.Z, cell.Y);
            totals[(band * Tiling.Counts.X) + Tiling.ColumnOf(cell.X)] += double.CreateTruncating(values[point]);
        }
    }

    protected override void ClearTileTotals() => Array.Clear(planes[tiled!.Id]);

    protected override void Allocate(Plane[] wanted)
    {
        foreach (Plane plane in wanted) planes[plane.Id] = new T[Bound.GridOf(plane.Field.Space.Domain).Points];
        tiled ??= Array.Find(wanted, plane => plane.IsTiled);
    }

    protected override double BytesOf(Plane plane) => (double)Bound.GridOf(plane.Field.Space.Domain).Points * Unsafe.SizeOf<T>();

    protected override void RunQueue()
    {
        for (int place = 0; place < Queue.Count; place++)
        {
            (Routine routine, Region? region) = Queue[place];
            if (Queue[place].Rest is { } rest) RunLeaf(rest, ScalarsOf(place), null);
            RunSteps(region?.Tiling.Schedule.StepsOf(routine) ?? routine.Steps, ScalarsOf(place), region);
        }
    }

    protected override void RunLeaf(Step step, Span<double> scalars, Region? region)
    {
        if (step is LoopStep { Loop: var loop })
        {
            foreach (Placement placement in loop.Placements)
            {
                TiledPoints.Run(Begin(placement.Stage, scalars).Tape, placement.At, region!, Totals);
            }

            return;
        }

        (Tape<T> tape, int[]? points) = Begin((Stage)step, scalars);
        if (points is null) tape.Run(Totals);
        else tape.Run(points, Totals);
    }

    private Span<T> From(Plane plane, int row, int column) =>
        planes[plane.Id].AsSpan((row * Bound.GridOf(plane.Field.Space.Domain).X) + column);

    private (Tape<T> Tape, int[]? Points) Begin(Stage stage, Span<double> scalars)
    {
        if (!tapes.TryGetValue(stage, out (Tape<T> Tape, int[]? Points) entry)) tapes[stage] = entry = (NewTape(stage), PointsOf(stage));
        entry.Tape.Begin(scalars);
        return entry;
    }

    private Tape<T> NewTape(Stage stage) => new(stage, Bound.GridOf(stage.Domain), Bound.Arguments, plane => planes[plane.Id]);

    // None for a stage that visits them all.
    private int[]? PointsOf(Stage stage)
    {
        if (stage.Period == Offset.One) return null;
        Grid grid = Bound.GridOf(stage.Domain);
        string key = $"{stage.Domain.Id} {stage.Period} {string.Concat(stage.Residues)}";
        return pointSets.TryGetValue(key, out int[]? known)
            ? known
            : pointSets[key] = [.. Enumerable.Range(0, grid.Points)
                .Where(point => stage.Residues.Contains(grid.PlaceOf(point).Modulo(stage.Period)))];
    }
}
