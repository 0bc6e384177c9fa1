namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>Yields the two halves of the sequence a₀ b₀ a₁ b₁ ….</summary>
internal interface IInterleaver<TVector>
{
    static abstract TVector Lower(TVector a, TVector b);

    static abstract TVector Upper(TVector a, TVector b);
}
