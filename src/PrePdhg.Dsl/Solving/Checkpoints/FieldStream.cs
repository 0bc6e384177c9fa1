using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Storing;

namespace PrePdhg.Solving.Checkpoints;

/// <summary>It moves a field a few rows at a time, so that none needs a copy in memory.</summary>
internal sealed class FieldStream<T>(Engine<T> engine) : IFieldStream
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int LongestPart = 1 << 16;

    private readonly BoundModel bound = engine.Bound;
    private T[] buffer = [];

    public void Write(CheckpointWriter writer, string name, Field field, Field? divisor = null)
    {
        Domain domain = field.Space.Domain;
        Grid grid = bound.GridOf(domain);
        int[] rows = [.. Enumerable.Range(0, grid.Rows).Where(row => bound.PortionOf(domain).Owns(row))];
        Array.ForEach(field.Planes, engine.Require);

        void Source(long start, Span<T> target)
        {
            for (int length; !target.IsEmpty; start += length, target = target[length..])
            {
                (long line, long column) = Math.DivRem(start, grid.X);
                (long component, long row) = Math.DivRem(line, rows.Length);
                length = (int)Math.Min(target.Length, grid.X - column);
                engine.ReadRow(field.Planes[component], rows[row], (int)column, target[..length]);
                if (divisor is not null) Divide(target[..length], divisor.Planes[component], rows[row], (int)column);
            }
        }

        writer.Write<T>(name, bound.WholeShapeOf(field.Space), Source, grain: grid.X);
    }

    public void Write(CheckpointWriter writer, string name, Space space, double[] own) =>
        writer.Write<T>(name, bound.WholeShapeOf(space), DataArray.Of(own).CopyTo);

    public void Write(CheckpointWriter writer, string name, Call call) => writer.WriteCommon(name, engine.Calls.MemoryOf(call).ToArray());

    public void Read(NpzReader reader, string name, Call call)
    {
        Span<T> memory = engine.Calls.MemoryOf(call);
        using Stream entries = reader.Entries(name, bound.Precision.IsSingle, [memory.Length]);
        NpzReader.Fill(entries, memory);
    }

    public void Read(NpzReader reader, string name, Field field)
    {
        IDecomposition slabs = bound.Decomposition;
        using var entries = SlabStream<T>.Open(reader, name, bound.WholeShapeOf(field.Space), slabs, slabs.Held);
        Grid grid = bound.GridOf(field.Space.Domain);
        int part = LongestPart - (LongestPart % field.Space.Domain.Period.X);
        foreach (Plane plane in field.Planes)
        {
            engine.Require(plane);
            for (int row = 0; row < grid.Rows; row++)
            {
                for (long column = 0; column < grid.X; column += part)
                {
                    Span<T> values = Buffer((int)Math.Min(part, grid.X - column));
                    entries.Fill(values);
                    engine.WriteRow(plane, row, (int)column, values);
                }
            }
        }
    }

    private Span<T> Buffer(int length) => (buffer = buffer.Length >= length ? buffer : new T[length]).AsSpan(0, length);

    private void Divide(Span<T> values, Plane divisor, int row, int column)
    {
        Span<T> weights = Buffer(values.Length);
        engine.ReadRow(divisor, row, column, weights);
        for (int k = 0; k < values.Length; k++) values[k] = T.IsZero(weights[k]) ? T.Zero : values[k] / weights[k];
    }
}
