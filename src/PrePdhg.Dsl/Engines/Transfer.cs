using System.Buffers;
using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Threading;

namespace PrePdhg.Engines;

/// <summary>Copies between an engine's planes and flat row-major arrays, on several threads when that pays.</summary>
internal sealed class Transfer<T>(Engine<T> engine) : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PointsPerPiece = 1 << 15;

    private Plane plane = null!;
    private Grid grid = null!;
    private T[]? flat;
    private DataArray? data;
    private long start;
    private int pieces;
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

    /// <summary>The fields end to end, in double precision.</summary>
    public double[] ReadDoubles(Field[] fields)
    {
        T[] values = LargeArrays.Uninitialized<T>(fields.Sum(field => engine.Bound.SizeOf(field.Space)), pinned: false);
        Read(fields, values);
        return values as double[] ?? Array.ConvertAll(values, double.CreateTruncating);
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
        // The pool would keep the row of a long signal for good, rounded up to a power of two.
        bool isPooled = data is not null && grid.X <= PointsPerPiece;
        T[]? buffer = isPooled ? ArrayPool<T>.Shared.Rent(grid.X) : data is null ? null : GC.AllocateUninitializedArray<T>(grid.X);
        for (int row = (int)((long)grid.Rows * piece / pieces); row < (long)grid.Rows * (piece + 1) / pieces; row++)
        {
            long at = start + ((long)row * grid.X);
            Span<T> entries = buffer is null ? flat.AsSpan((int)at, grid.X) : buffer.AsSpan(0, grid.X);
            data?.CopyTo(at, entries);
            if (reads) engine.ReadRow(plane, row, entries);
            else engine.WriteRow(plane, row, entries);
        }

        if (isPooled) ArrayPool<T>.Shared.Return(buffer!);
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
        pieces = Math.Clamp(grid.Points / PointsPerPiece, 1, Math.Min(grid.Rows, engine.Team.Size));
        engine.Team.Run(this, pieces);
        (flat, data) = (null, null);
    }
}
