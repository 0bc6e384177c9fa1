using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Fft;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Fourier;

/// <summary>
/// Moves between real data and its half spectrum along the real axis. Two real lines a and b share the transform Z of a + ib,
/// from which A[k] = (Z[k] + conj Z[−k])/2 and B[k] = (Z[k] − conj Z[−k])/2i.
/// </summary>
internal sealed unsafe class RealAxisPass<T, TPack> : LinePass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly LineSet lines;
    private readonly SpectrumLayout layout;
    private readonly AlignedBuffer<T> spectrum;
    private readonly LineCopier<T, TPack> copier;
    private readonly PackFft<T, TPack> fft;
    private readonly int[] naturalSlots, inverseSlots;
    private readonly int[] tileRows = Permutations.Identity(TPack.Width);
    private readonly T half = T.CreateTruncating(0.5), inverseScale;
    private T* data;
    private bool isInverse;

    public RealAxisPass(LineSet lines, SpectrumLayout layout, AlignedBuffer<T> spectrum, ThreadScratch<T> scratch)
        : base(lines.Groups(GroupSize), (long)GroupSize * lines.Samples.Count, scratch)
    {
        (this.lines, this.layout, this.spectrum) = (lines, layout, spectrum);
        copier = new LineCopier<T, TPack>(lines);
        fft = PackFft<T, TPack>.Create(lines.Samples.Count);
        (naturalSlots, inverseSlots) = (Permutations.Identity(lines.Samples.Count), fft.InverseSlots());
        inverseScale = T.CreateTruncating(1.0 / layout.LineGrid.ItemSize);
    }

    protected override long ScratchLength => (2L * GroupSize + lines.Samples.Count + fft.WorkLength) * GroupSize;

    private static int GroupSize => 2 * TPack.Width;

    /// <summary>The inverse also applies the scale of the whole transform.</summary>
    public void Run(T[] array, bool inverse, Team team)
    {
        fixed (T* first = array)
        {
            data = first;
            isInverse = inverse;
            RunTasks(team);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void RunTask(int task, T* memory)
    {
        LineGroup group = lines.Group(task, GroupSize);
        TPack* tiles = (TPack*)memory, line = tiles + 2 * GroupSize, work = line + lines.Samples.Count;
        if (isInverse) Combine(group, line, tiles);
        else copier.Gather(data, group, line, naturalSlots);
        fft.Transform(line, work);
        if (isInverse) copier.Scatter(data, group, line, inverseSlots);
        else Separate(group, line, tiles);
    }

    // Swaps lanes with packs in the real and imaginary parts of two squares, those of the lines a and of the lines b.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeBand(TPack* source, TPack* target, int* rows)
    {
        for (int part = 0; part < 4; part++)
        {
            int offset = (part >> 1) * TPack.Width * GroupSize + (part & 1) * TPack.Width;
            TPack.Transpose(new((T*)source + offset, rows, GroupSize), new((T*)target + offset, rows, GroupSize));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Separate(LineGroup group, TPack* line, TPack* tile)
    {
        TPack* band = (TPack*)spectrum.Start + group.FirstLine, staging = tile + GroupSize;
        int frequencies = layout.Frequencies;
        T scale = half;
        fixed (int* slots = fft.Slots, mirrorSlots = inverseSlots, rows = tileRows)
        {
            for (int first = 0; first < frequencies; first += TPack.Width, band += layout.PacksPerBand)
            {
                int count = Math.Min(TPack.Width, frequencies - first);
                if (count < TPack.Width) new Span<TPack>(tile, GroupSize).Clear();
                for (int i = 0; i < count; i++)
                {
                    TPack z = line[slots[first + i]] * scale, mirror = TPack.Conjugate(line[mirrorSlots[first + i]] * scale);
                    tile[i] = z + mirror;
                    tile[TPack.Width + i] = TPack.PlusI(default, mirror - z);
                }

                TransposeBand(tile, group.Count == GroupSize ? band : staging, rows);
                if (group.Count < GroupSize) for (int i = 0; i < group.Count; i++) band[i] = staging[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Combine(LineGroup group, TPack* line, TPack* tile)
    {
        TPack* band = (TPack*)spectrum.Start + group.FirstLine, staging = tile + GroupSize;
        int frequencies = layout.Frequencies, length = lines.Samples.Count;
        T scale = inverseScale;
        if (group.Count < GroupSize) new Span<TPack>(staging, GroupSize).Clear();
        fixed (int* rows = tileRows)
        {
            for (int first = 0; first < frequencies; first += TPack.Width, band += layout.PacksPerBand)
            {
                if (group.Count < GroupSize) for (int i = 0; i < group.Count; i++) staging[i] = band[i];
                TransposeBand(group.Count == GroupSize ? band : staging, tile, rows);
                for (int i = 0, k = first; i < TPack.Width && k < frequencies; i++, k++)
                {
                    TPack a = tile[i] * scale, b = tile[TPack.Width + i] * scale;
                    TPack z = TPack.PlusI(a, b), mirror = TPack.Conjugate(TPack.MinusI(a, b));

                    // A frequency that is its own opposite is real; the mean keeps any imaginary residue out of the other line.
                    if (k == 0 || 2 * k == length) z = (z + mirror) * half;
                    else line[length - k] = mirror;
                    line[k] = z;
                }
            }
        }
    }
}
