namespace PrePdhg.Numerics.Projections;

/// <summary>A symmetry of the square. The transposition comes first.</summary>
[Flags]
internal enum Symmetry
{
    None = 0,
    FlipsColumns = 1,
    FlipsRows = 2,
    Transposes = 4,
}

/// <summary>Where an image that is seen under a symmetry has its pixels.</summary>
internal readonly record struct PixelMap(nint Origin, nint RowStride, nint ColumnStride)
{
    public static PixelMap Of(Symmetry symmetry, int size)
    {
        (nint rows, nint columns) = (symmetry & Symmetry.Transposes) != 0 ? (1, size) : (size, 1);
        var map = new PixelMap(0, rows, columns);
        if ((symmetry & Symmetry.FlipsRows) != 0) map = map with { Origin = map.Origin + ((size - 1) * rows), RowStride = -rows };
        if ((symmetry & Symmetry.FlipsColumns) != 0)
        {
            map = map with { Origin = map.Origin + ((size - 1) * columns), ColumnStride = -columns };
        }

        return map;
    }
}
