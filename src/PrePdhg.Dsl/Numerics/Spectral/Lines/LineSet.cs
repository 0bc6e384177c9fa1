using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>
/// Parallel lines of an array. Neighbours along <paramref name="Lanes"/> form groups that are transformed together,
/// and the pattern repeats along <paramref name="Inner"/> and <paramref name="Outer"/>. Samples or lanes have stride one.
/// </summary>
internal sealed record LineSet(Extent Samples, Extent Lanes, Extent Inner, Extent Outer)
{
    /// <summary>Where the first line starts.</summary>
    public int Origin { get; init; }

    /// <summary>The widest pack of this machine, unless a scalar one already holds all lanes.</summary>
    public PackKind Pack =>
        Lanes.Count <= 2 ? PackKind.Scalar
        : Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? PackKind.Wide
        : Interleaving.IsSupported ? PackKind.Vector
        : PackKind.Scalar;

    public int GroupsPerRepeat(int groupSize) => (Lanes.Count - 1) / groupSize + 1;

    public int Groups(int groupSize) => GroupsPerRepeat(groupSize) * Inner.Count * Outer.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LineGroup Group(int index, int groupSize)
    {
        (int repeat, int place) = Math.DivRem(index, GroupsPerRepeat(groupSize));
        (int outer, int inner) = Math.DivRem(repeat, Inner.Count);
        int lane = place * groupSize;
        return new LineGroup(
            Origin + outer * Outer.Stride + inner * Inner.Stride + lane * Lanes.Stride,
            repeat * Lanes.Count + lane,
            Math.Min(groupSize, Lanes.Count - lane));
    }
}
