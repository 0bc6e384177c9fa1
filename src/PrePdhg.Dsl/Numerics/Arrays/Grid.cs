using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Arrays;

/// <summary>The size of a domain: independent items of slices, rows and columns.</summary>
internal sealed record Grid(int Items, int Z, int Y, int X)
{
    // Without stencils any split into rows will do, and short rows would waste most of each vector.
    private const int ShortestFreeRow = 64;

    public int Rows => Items * Z * Y;

    public int Points => Rows * X;

    /// <summary>The same for a grid that no one array need hold.</summary>
    public long Size => (long)Rows * X;

    /// <summary>Where a row-major point lies in its item.</summary>
    public Offset PlaceOf(int point) => new(point / X / Y % Z, point / X % Y, point % X);

    public bool Holds(Offset place) => (uint)place.X < X && (uint)place.Y < Y && (uint)place.Z < Z;

    /// <summary>How many row-major points an offset spans.</summary>
    public int Distance(Offset offset) => (((offset.Z * Y) + offset.Y) * X) + offset.X;

    /// <summary>Splits the axes that are left after the known leading ones.</summary>
    /// <param name="shape">Those axes.</param>
    /// <param name="rank">How many the stencils act along.</param>
    /// <param name="cut">The axis that slabs are cut along, counted from the end. No row may span it.</param>
    public static Grid Of(ReadOnlySpan<int> shape, int rank, int? cut = null)
    {
        int inRow = Math.Min(1, shape.Length);
        int mostInRow = Math.Min(shape.Length, cut - 1 ?? int.MaxValue);
        while (rank == 0 && inRow < mostInRow && Shapes.Count(shape[^inRow..]) < ShortestFreeRow) inRow++;
        return rank switch
        {
            3 => new(Shapes.Size(shape[..^3]), shape[^3], shape[^2], shape[^1]),
            2 => new(Shapes.Size(shape[..^2]), 1, shape[^2], shape[^1]),
            _ => new(1, 1, Shapes.Size(shape[..^inRow]), Shapes.Size(shape[^inRow..])),
        };
    }
}
