using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines;
using PrePdhg.Storing;

namespace PrePdhg.Driver.Checkpoints;

/// <summary>Moves fields between an engine and a checkpoint a few rows at a time, so that none needs a copy in memory.</summary>
internal sealed class FieldStream<T>(Engine<T> engine)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int LongestPart = 1 << 16;

    private readonly T[] values = new T[LongestPart];
    private readonly T[] weights = new T[LongestPart];

    /// <param name="writer">Takes the array.</param>
    /// <param name="name">Its name.</param>
    /// <param name="field">Its values.</param>
    /// <param name="divisor">Weights that were folded into them, and are to be taken out.</param>
    public void Write(NpzWriter writer, string name, Field field, Field? divisor = null)
    {
        writer.BeginArray<T>(name, engine.Bound.ShapeOf(field.Space));
        foreach ((Plane plane, int row, int column, int length) in PartsOf(field))
        {
            engine.ReadRow(plane, row, column, values.AsSpan(0, length));
            if (divisor is not null)
            {
                engine.ReadRow(divisor.Planes[plane.Component], row, column, weights.AsSpan(0, length));
                for (int k = 0; k < length; k++) values[k] = T.IsZero(weights[k]) ? T.Zero : values[k] / weights[k];
            }

            writer.Append<T>(values.AsSpan(0, length));
        }
    }

    public void Read(NpzReader reader, string name, Field field)
    {
        using Stream entries = reader.Entries(name, engine.Bound.Precision.IsSingle, engine.Bound.ShapeOf(field.Space));
        foreach ((Plane plane, int row, int column, int length) in PartsOf(field))
        {
            NpzReader.Fill(entries, values.AsSpan(0, length));
            engine.WriteRow(plane, row, column, values.AsSpan(0, length));
        }
    }

    private IEnumerable<(Plane Plane, int Row, int Column, int Length)> PartsOf(Field field)
    {
        Grid grid = engine.Bound.GridOf(field.Space.Domain);
        int part = LongestPart - (LongestPart % field.Space.Domain.Period.X);
        foreach (Plane plane in field.Planes)
        {
            engine.Require(plane);
            for (int row = 0; row < grid.Rows; row++)
            {
                for (long column = 0; column < grid.X; column += part) yield return (plane, row, (int)column, (int)Math.Min(part, grid.X - column));
            }
        }
    }
}
