namespace PrePdhg.Numerics.Projections;

/// <summary>
/// Orders the slices of a volume, or the rows of a detector, outwards from the source's plane. A level has the one above that plane and
/// then its mirror image, which shares its weights. One that lies in the plane has both places of level 0.
/// </summary>
/// <param name="Count">The slices or rows.</param>
/// <param name="Sides">The places of a level: 2 for a cone, and 1 where there is a single plane.</param>
internal readonly record struct Mirroring(int Count, int Sides)
{
    public int Levels => (Count + 1) / 2;

    public int Places => Levels * Sides;

    /// <summary>The slice or row at a place.</summary>
    public int At(int place) => place % Sides == 0 ? (Count / 2) + (place / Sides) : ((Count - 1) / 2) - (place / Sides);

    /// <summary>Whether this is the second place of one that lies in the plane.</summary>
    public bool Repeats(int place) => place == 1 && int.IsOddInteger(Count);
}
