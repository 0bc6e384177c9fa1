namespace PrePdhg.Numerics.Matrices;

/// <summary>
/// Four rows of a tile, walked in step. In the first <see cref="RepeatedSteps"/> steps each row has its own one repeated
/// value, so only columns are stored; in the <see cref="ListedSteps"/> that follow, values are stored too.
/// </summary>
internal unsafe struct Slice
{
    public const int Lanes = 4;

    public fixed int Rows[Lanes];
    public int RepeatedSteps;
    public int ListedSteps;
}
