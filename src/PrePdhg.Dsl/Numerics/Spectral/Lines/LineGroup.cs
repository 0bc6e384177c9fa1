namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>
/// The lines that share packs: the array offset of the first, its number within the <see cref="LineSet"/>, and how many there are.
/// </summary>
internal readonly record struct LineGroup(int Offset, int FirstLine, int Count);
