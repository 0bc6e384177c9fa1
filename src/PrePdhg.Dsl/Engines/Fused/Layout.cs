using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Fused;

/// <summary>
/// How a domain's planes lie in memory. A row is split by column modulo the period, so that each colour is contiguous, and the
/// parts are padded: loops run over whole vectors and may leave anything in the padding, since masks keep it out of every result.
/// </summary>
internal sealed unsafe class Layout<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int CacheLine = 64;

    /// <summary>With fewer cell rows in a slice, each thread's ring of them would be a large part of a plane.</summary>
    private const int FewestRowsToRing = 96;

    private readonly List<T[]> memory = [];
    private readonly Dictionary<(int, int), nint> masks = [];
    private readonly int margin;
    private int staggered;

    /// <param name="domain">Gives the period.</param>
    /// <param name="grid">Gives the size.</param>
    /// <param name="reach">The most columns that any load or store lies from its point.</param>
    /// <param name="meetsCalls">Whether the iteration hands planes to whole-array calls.</param>
    public Layout(Domain domain, Grid grid, int reach, bool meetsCalls = false)
    {
        Grid = grid;
        Period = domain.Period;
        IsVolume = domain.Rank == 3;

        // A row near the limit of entries, or a far tap, takes these beyond 32 bits.
        long cells = CeilingOf(CeilingOf(grid.X, Period.X), Narrow) * Narrow;
        long spare = CeilingOf(reach, Period.X) + 1;

        // Rows that are whole vectors need no padding. A masked load one entry ahead of an array only meets its header.
        IsFlat = meetsCalls && Period == Offset.One && reach <= 1 && (cells == grid.X || grid.Rows == 1);

        // An odd number of cache lines spreads the parts, and the slices of a volume, over all cache sets.
        long pitch = IsFlat ? cells : (CeilingOf(cells + spare, LineLength) | 1) * LineLength;
        RowLength = pitch * Period.X;
        RequireFit(RowLength + (2 * spare));
        Cells = (int)cells;
        margin = (int)spare;
        Pitch = (int)pitch;

        (Major, Minor) = IsVolume ? (grid.Z, grid.Y) : (grid.Y, 1);
        (MajorPeriod, MinorPeriod) = IsVolume ? (Period.Z, Period.Y) : (Period.Y, 1);
        MajorCells = (int)CeilingOf(Major, MajorPeriod);
        MinorCells = (int)CeilingOf(Minor, MinorPeriod);
        SlabLength = IsVolume && !IsFlat ? ((((RowLength * Minor / LineLength) + 63) & ~63) + 21) * LineLength : RowLength * Minor;

        Folding = Folding.For(domain.Rank, Cells, margin, Narrow);
        (Walks, Steps) = Folding is null ? (grid.Items, MajorCells) : (grid.Rows, Folding.Chunks);
    }

    /// <summary>The lanes of an edge vector.</summary>
    public static int Narrow => Vector<T>.Count;

    public Grid Grid { get; }

    public Offset Period { get; }

    public bool IsVolume { get; }

    /// <summary>Whether each plane is a plain row-major array, which a call can use as it is.</summary>
    public bool IsFlat { get; }

    /// <summary>The cells in a row, rounded up to whole edge vectors.</summary>
    public int Cells { get; }

    public int Pitch { get; }

    public long RowLength { get; }

    /// <summary>The distance of one step along the major axis.</summary>
    public long SlabLength { get; }

    /// <summary>The length of the axis that pipelines run down: slices in a volume, otherwise rows.</summary>
    public int Major { get; }

    /// <summary>The rows in one step along that axis.</summary>
    public int Minor { get; }

    public int MajorPeriod { get; }

    public int MinorPeriod { get; }

    public int MajorCells { get; }

    public int MinorCells { get; }

    /// <summary>How its rows are cut, if they are long.</summary>
    public Folding? Folding { get; }

    /// <summary>The independent trips that cover the grid: one down each item, or along each folded row.</summary>
    public int Walks { get; }

    /// <summary>The steps of a walk: cells along the major axis, or chunks.</summary>
    public int Steps { get; }

    /// <summary>The distance of one such step.</summary>
    public long StepLength => Folding is null ? MajorPeriod * SlabLength : Folding.Chunk;

    /// <summary>The cells of a mask.</summary>
    public int MaskLength => Folding?.MaskLength ?? Cells;

    /// <summary>Whether it is a volume whose scratch lives in rings.</summary>
    public bool HasLargeRings => IsVolume && MinorCells >= FewestRowsToRing;

    public double PlaneBytes => (double)SlabLength * Major * Grid.Items * sizeof(T);

    private static int LineLength => CacheLine / sizeof(T);

    public static Layout<T> For(Domain domain, Grid grid, Schedule schedule)
    {
        int reach = schedule.Loops.Where(loop => loop.Domain == domain).Select(loop => loop.Reach).DefaultIfEmpty().Max();
        return new Layout<T>(domain, grid, reach, meetsCalls: schedule.Iteration.AllSteps.Any(step => step is Call));
    }

    public static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;

    /// <summary>Whether the plane lives in a ring of a few rows, or in a volume of a few rows of each slice.</summary>
    public bool KeepsInRing(Routine routine, Plane plane) =>
        routine.IsPipelined && plane.Field.Lifetime == Lifetime.Scratch && Folding is null && (!IsVolume || HasLargeRings);

    public GridRow Split(int z, int y) => IsVolume ? new(z, y) : new(y, 0);

    /// <summary>The row of cells that a row lies in.</summary>
    public GridRow CellOf(GridRow row) => new(Offset.Floor(row.Major, MajorPeriod), Offset.Floor(row.Minor, MinorPeriod));

    /// <summary>The first row of a cell along the major axis. A cell past the grid counts as the last.</summary>
    public int FirstRowOf(int item, int majorCell) => ((item * Major) + (Math.Min(majorCell, MajorCells - 1) * MajorPeriod)) * Minor;

    public long OffsetOf(long slab, int minor) => (slab * SlabLength) + (minor * RowLength);

    public long OffsetOf(int row) => OffsetOf(row / Minor, row % Minor);

    public long OffsetInRow(RowStream stream) => ((long)stream.Phase * Pitch) + stream.Shift;

    /// <summary>The first cells of new planes, which hold anything.</summary>
    public nint[] NewPlanes(int count)
    {
        long size = SlabLength * Major * Grid.Items;
        if (!IsFlat) return NewRows(size, count);
        return Array.ConvertAll(NewArrays(Each.Of(count, _ => size + margin + NextStagger(size))), AddressOf);
    }

    /// <summary>The first cell of new rows of this length in all, which hold anything. They live as long as the layout.</summary>
    public T* NewMemory(long size) => (T*)NewRows(size, count: 1)[0];

    /// <summary>The array that holds this address.</summary>
    public T[] ArrayAt(nint address)
    {
        lock (memory) return memory.First(each => (nuint)(address - AddressOf(each)) < (nuint)each.Length * (nuint)sizeof(T));
    }

    /// <summary>Reads the plane whose first cell lies here, even after the layout is gone.</summary>
    public PlaneReader<T> ReaderOf(nint origin)
    {
        T[] array = ArrayAt(origin);
        long first = (origin - AddressOf(array)) / sizeof(T);
        return new PaddedPlane(array, first, Grid, Period.X, Pitch, Minor, SlabLength).CopyTo;
    }

    /// <summary>The cells from which the columns from <paramref name="low"/> to <paramref name="high"/> all lie on the grid.</summary>
    public (int First, int Stop) CellsFitting(int low, int high) =>
        (Math.Max(0, -Offset.Floor(low, Period.X)), Offset.Floor(Grid.X - 1 - high, Period.X) + 1);

    /// <summary>A row with all bits set in those cells.</summary>
    public T* Mask(int first, int stop)
    {
        if (masks.TryGetValue((first, stop), out nint known)) return (T*)known;
        T[] array = GC.AllocateArray<T>(MaskLength, pinned: true);
        memory.Add(array);
        for (int stored = 0; stored < array.Length; stored++)
        {
            int cell = Folding?.CellOfMask(stored) ?? stored;
            if (cell >= first && cell < stop) array[stored] = Vector<T>.AllBitsSet[0];
        }
        return (T*)(masks[(first, stop)] = (nint)Unsafe.AsPointer(ref array[0]));
    }

    private static long CeilingOf(long value, int divisor) => (value + divisor - 1) / divisor;

    private static void RequireFit(long length)
    {
        if (length <= Array.MaxLength) return;
        throw new InsufficientMemoryException($"One padded plane needs {Text.Bytes(length * sizeof(T))}, more than an array can hold.");
    }

    private static nint AddressOf(T[] pinned) => (nint)Unsafe.AsPointer(ref pinned[0]);

    // Planes start at unlike places in a page, so that their rows do not fight for the same cache sets.
    private int NextStagger(long size) => size > 4096 ? staggered++ * 5 % 64 * LineLength : 0;

    private nint[] NewRows(long size, int count)
    {
        int[] leads = Each.Of(count, _ => RoundUp(margin, LineLength) + NextStagger(size));
        T[][] arrays = NewArrays(Array.ConvertAll(leads, lead => size + lead + margin + (3 * LineLength)));

        // The first vector of a row is usually an edge, so it is the second one that starts a cache line.
        int beforeLine = (LineLength - Narrow) % LineLength;
        return Each.Of(count, i => ((AddressOf(arrays[i]) + CacheLine - 1) & -CacheLine) + ((nint)(leads[i] + beforeLine) * sizeof(T)));
    }

    private T[][] NewArrays(long[] lengths)
    {
        Array.ForEach(lengths, RequireFit);
        T[][] arrays = LargeArrays.Uninitialized<T>(Array.ConvertAll(lengths, length => (int)length));
        lock (memory) memory.AddRange(arrays);
        return arrays;
    }

    private sealed class PaddedPlane(T[] array, long first, Grid grid, int period, int pitch, int slabRows, long slabLength)
    {
        public void CopyTo(Span<T> target)
        {
            fixed (T* start = array)
            {
                for (int row = 0; row < grid.Rows; row++)
                {
                    long offset = first + (row / slabRows * slabLength) + ((long)(row % slabRows) * pitch * period);
                    RowCopy.Join(start + offset, target.Slice(row * grid.X, grid.X), period, pitch);
                }
            }
        }
    }
}
