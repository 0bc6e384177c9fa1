using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Engines;

/// <summary>Copies between an engine's planes and flat row-major arrays, on several threads when that pays.</summary>
internal sealed class Transfer<T>(Engine<T> engine) : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PointsPerPiece = 1 << 15;
    private const int LongestPart = 1 << 13;

    private Plane plane = null!;
    private Grid grid = null!;
    private T[]? flat;
    private DataArray? data;
    private long start;
    private int pieces;
    private int partLength;
    private int partsInRow;
    private bool reads;

    /// <summary>Lays the fields end to end.</summary>
    public void Read(Field[] fields, T[] target) => Copy(fields, target, true);

    public void Write(Field[] fields, T[] source) => Copy(fields, source, false);

    public T[] Read(Field field)
    {
        T[] values = LargeArrays.Uninitialized<T>(engine.Bound.SizeOf(field.Space), pinned: false);
        Read([field], values);
        return values;
    }

    /// <summary>This rank's own entries of the fields, end to end.</summary>
    public T[] ReadOwn(Field[] fields)
    {
        int own = fields.Sum(field => engine.Bound.OwnSizeOf(field.Space));
        bool hasHalo = own < fields.Sum(field => engine.Bound.SizeOf(field.Space));
        T[] values = LargeArrays.Uninitialized<T>(own, pinned: false);
        if (hasHalo) ReadInto<T>(fields, values, withoutHalo: true);
        else Read(fields, values);
        return values;
    }

    /// <summary>The fields into any memory and precision, on one thread. It may leave out a rank's halo.</summary>
    public void ReadInto<TOut>(Field[] fields, Span<TOut> target, bool withoutHalo = false)
        where TOut : unmanaged, INumberBase<TOut>
    {
        T[] buffer = ArrayPool<T>.Shared.Rent(LongestPart);
        foreach (Plane each in fields.SelectMany(field => field.Planes))
        {
            engine.Require(each);
            Grid own = engine.Bound.GridOf(each.Field.Space.Domain);
            int part = LongestPart - (LongestPart % each.Field.Space.Domain.Period.X);
            Portion portion = engine.Bound.PortionOf(each.Field.Space.Domain);
            for (int row = 0; row < own.Rows; row++)
            {
                if (withoutHalo && !portion.Owns(row)) continue;

                for (int column = 0, length; column < own.X; column += length, target = target[length..])
                {
                    length = Math.Min(part, own.X - column);
                    bool isDirect = typeof(TOut) == typeof(T);
                    engine.ReadRow(each, row, column, isDirect ? MemoryMarshal.Cast<TOut, T>(target[..length]) : buffer.AsSpan(0, length));
                    if (!isDirect) TensorPrimitives.ConvertTruncating<T, TOut>(buffer.AsSpan(0, length), target);
                }
            }
        }

        ArrayPool<T>.Shared.Return(buffer);
    }

    public void Read(Plane source, T[] target) => Copy(source, target, null, 0, true);

    /// <summary>Fills a field from data, which repeats if it is shorter.</summary>
    public void Write(Field field, DataArray source)
    {
        foreach (Plane target in field.Planes) Write(target, source, 0);
    }

    /// <summary>Fills one plane from data in which its field starts at <paramref name="offset"/>.</summary>
    public void Write(Plane target, DataArray source, long offset) =>
        Copy(target, null, source, offset + ((long)target.Component * engine.Bound.GridOf(target.Field.Space.Domain).Points), false);

    public void Run(int piece, int thread)
    {
        T[]? buffer = data is null ? null : ArrayPool<T>.Shared.Rent(partLength);
        long parts = (long)grid.Rows * partsInRow;
        for (long part = parts * piece / pieces; part < parts * (piece + 1) / pieces; part++)
        {
            int row = (int)(part / partsInRow);
            int column = (int)(part % partsInRow) * partLength;
            int length = Math.Min(partLength, grid.X - column);
            long at = start + ((long)row * grid.X) + column;
            Span<T> entries = buffer is null ? flat.AsSpan((int)at, length) : buffer.AsSpan(0, length);
            data?.CopyTo(at, entries);
            if (reads) engine.ReadRow(plane, row, column, entries);
            else engine.WriteRow(plane, row, column, entries);
        }

        if (buffer is not null) ArrayPool<T>.Shared.Return(buffer);
    }

    private void Copy(Field[] fields, T[] array, bool read)
    {
        int offset = 0;
        foreach (Field field in fields)
        {
            foreach (Plane each in field.Planes)
            {
                Copy(each, array, null, offset, read);
                offset += grid.Points;
            }
        }
    }

    private void Copy(Plane which, T[]? array, DataArray? source, long offset, bool read)
    {
        engine.Require(which);
        plane = which;
        grid = engine.Bound.GridOf(which.Field.Space.Domain);
        flat = array;
        data = source;
        start = offset;
        reads = read;

        // A long row goes in parts of whole cells.
        partLength = Math.Min(grid.X, LongestPart - (LongestPart % which.Field.Space.Domain.Period.X));
        partsInRow = ((grid.X - 1) / partLength) + 1;
        pieces = Math.Clamp(grid.Points / PointsPerPiece, 1, engine.Team.Size);
        engine.Team.Run(this, pieces);
        (flat, data) = (null, null);
    }
}
