using System.Diagnostics.CodeAnalysis;

namespace PrePdhg.IO;

/// <summary>How a file stores its samples. An image's integers of b bits are loaded divided by 2ᵇ − 1.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "The members name types, as those of TypeCode do.")]
public enum SampleFormat
{
    /// <summary>Unsigned integers of up to 8 bits.</summary>
    UInt8,

    /// <summary>Unsigned integers of up to 16 bits.</summary>
    UInt16,

    /// <summary>Floats of up to 32 bits.</summary>
    Single,

    /// <summary>Floats of 64 bits, or text.</summary>
    Double,

    /// <summary>Signed integers of 8 bits.</summary>
    Int8,

    /// <summary>Signed integers of 16 bits.</summary>
    Int16,

    /// <summary>Unsigned integers of 32 bits.</summary>
    UInt32,

    /// <summary>Signed integers of 32 bits.</summary>
    Int32,

    /// <summary>Unsigned integers of 64 bits.</summary>
    UInt64,

    /// <summary>Signed integers of 64 bits.</summary>
    Int64,
}
