using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Distributed;

/// <summary>Says that a solver's data is one rank's slab.</summary>
/// <param name="Peers">The ranks, whose slabs follow each other in their order.</param>
/// <param name="Axis">The axis of the first variable that is cut.</param>
internal sealed record Split(Peers Peers, int Axis)
{
    public void RequireAgreement(Digest digest, string what)
    {
        long[] all = Peers.Gather(unchecked((long)digest.Exact));
        int other = Array.FindIndex(all, each => each != all[0]);
        if (other >= 0) throw new ArgumentException($"Rank {other} differs from rank 0. All ranks need the same {what}.");
    }
}
