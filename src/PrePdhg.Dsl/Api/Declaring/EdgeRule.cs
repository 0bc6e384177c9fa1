namespace PrePdhg;

/// <summary>
/// What lies outside an array, for <see cref="Operators.Convolution(Values, EdgeRule)"/> and <see cref="Operators.Pad"/>.
/// </summary>
public enum EdgeRule
{
    /// <summary>The array repeats: c d | a b c d | a b.</summary>
    Periodic,

    /// <summary>Its mirror image: b a | a b c d | d c.</summary>
    Reflect,

    /// <summary>Zeros.</summary>
    Zero,

    /// <summary>Nothing is assumed, so a convolution gives only the entries at which its whole kernel lies inside.</summary>
    Unknown,
}
