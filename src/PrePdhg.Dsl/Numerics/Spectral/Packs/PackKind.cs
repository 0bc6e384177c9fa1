namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>Names an implementation of <see cref="IPack{TSelf, T}"/>.</summary>
internal enum PackKind
{
    Scalar,
    Vector,
    Wide,
}
