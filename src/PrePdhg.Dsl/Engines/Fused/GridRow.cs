namespace PrePdhg.Engines.Fused;

/// <summary>A row of the grid, or the way from one to another.</summary>
/// <param name="Major">Along the axis that passes run down: slices in a volume, otherwise rows.</param>
/// <param name="Minor">Rows within a slice of a volume, and otherwise zero.</param>
internal readonly record struct GridRow(int Major, int Minor)
{
    public static GridRow operator +(GridRow a, GridRow b) => new(a.Major + b.Major, a.Minor + b.Minor);

    public static GridRow operator -(GridRow a, GridRow b) => new(a.Major - b.Major, a.Minor - b.Minor);

    public static GridRow Min(GridRow a, GridRow b) => new(Math.Min(a.Major, b.Major), Math.Min(a.Minor, b.Minor));

    public static GridRow Max(GridRow a, GridRow b) => new(Math.Max(a.Major, b.Major), Math.Max(a.Minor, b.Minor));
}
