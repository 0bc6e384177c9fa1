using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Engines.Interpreted;

/// <summary>The reference engine: plain row-major planes, and each stage over the whole grid before the next.</summary>
internal sealed class Interpreter<T>(BoundModel bound) : Engine<T>(bound)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[][] planes = new T[bound.Model.Storage.PlaneCount][];
    private readonly Dictionary<Stage, (Tape<T> Tape, int[]? Points)> tapes = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<string, int[]> pointSets = [];

    public override PlaneReader<T> ReaderOf(Plane plane)
    {
        T[] values = planes[plane.Id];
        return target => values.CopyTo(target);
    }

    public override bool IsFlat(Plane plane) => true;

    public override T[] ArrayOf(Plane plane) => planes[plane.Id];

    public override void ReadRow(Plane plane, int row, Span<T> target) => planes[plane.Id].AsSpan(row * target.Length, target.Length).CopyTo(target);

    public override void WriteRow(Plane plane, int row, ReadOnlySpan<T> source) => source.CopyTo(planes[plane.Id].AsSpan(row * source.Length));

    protected override void Allocate(Plane plane) => planes[plane.Id] = new T[Bound.GridOf(plane.Field.Space.Domain).Points];

    protected override double BytesOf(Plane plane) => (double)Bound.GridOf(plane.Field.Space.Domain).Points * Unsafe.SizeOf<T>();

    protected override void RunQueue()
    {
        for (int place = 0; place < Queue.Count; place++) RunSteps(Queue[place].Steps, ScalarsOf(place));
    }

    protected override void RunLeaf(Step step, Span<double> scalars)
    {
        var stage = (Stage)step;
        if (!tapes.TryGetValue(stage, out (Tape<T> Tape, int[]? Points) entry)) tapes[stage] = entry = (NewTape(stage), PointsOf(stage));
        entry.Tape.Begin(scalars);
        if (entry.Points is null) entry.Tape.Run(Totals);
        else entry.Tape.Run(entry.Points, Totals);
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
            : pointSets[key] = [.. Enumerable.Range(0, grid.Points).Where(point => stage.Residues.Contains(grid.PlaceOf(point).Modulo(stage.Period)))];
    }
}
