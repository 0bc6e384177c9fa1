namespace PrePdhg.IO.Files;

/// <summary>The distances between points.</summary>
internal sealed record Voxel(double? Slice, double Row, double Column, string? Unit)
{
    /// <summary>One unit in metres, if it is known.</summary>
    public double? Metres => Unit?.ToLowerInvariant() switch
    {
        "m" => 1,
        "inch" => 0.0254,
        "cm" => 1e-2,
        "mm" => 1e-3,
        "um" or "µm" or "μm" or "micron" or "microns" => 1e-6,
        "nm" => 1e-9,
        _ => null,
    };

    /// <summary>None unless the sizes in the plane are positive numbers.</summary>
    public static Voxel? Of(double? slice, double? row, double? column, string? unit) =>
        (Usable(row), Usable(column)) is ({ } down, { } across) ? new(Usable(slice), down, across, unit) : null;

    /// <summary>None for a stack whose slices have no stated distance.</summary>
    public double[]? Sizes(bool hasSlices) => !hasSlices ? [Row, Column] : Slice is { } depth ? [depth, Row, Column] : null;

    /// <summary>For a picture that was turned upright from this Exif orientation.</summary>
    public Voxel Turned(int orientation) => orientation is >= 5 and <= 8 ? this with { Row = Column, Column = Row } : this;

    private static double? Usable(double? size) => size is > 0 and < double.PositiveInfinity ? size : null;
}
