namespace PrePdhg.IO;

/// <summary>What an axis of a stored array runs over.</summary>
public enum AxisKind
{
    /// <summary>The file does not say.</summary>
    Unknown,

    /// <summary>Separate images in one file.</summary>
    Series,

    /// <summary>Colours, dyes or other measurements of one point.</summary>
    Channel,

    /// <summary>Frames.</summary>
    Time,

    /// <summary>Depth.</summary>
    Slice,

    /// <summary>Height.</summary>
    Row,

    /// <summary>Width.</summary>
    Column,
}
