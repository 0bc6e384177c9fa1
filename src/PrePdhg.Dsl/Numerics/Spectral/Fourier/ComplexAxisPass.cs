using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Fft;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Fourier;

/// <summary>Transforms the half spectrum in place along one of the other axes, whose packs lie <c>stride</c> apart.</summary>
internal sealed unsafe class ComplexAxisPass<T, TPack> : LinePass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly SpectrumLayout layout;
    private readonly AlignedBuffer<T> spectrum;
    private readonly PackFft<T, TPack> fft;
    private readonly FoldTwiddles<T, TPack>? twiddles;
    private readonly int[] inverseSlots;
    private readonly int length, stride;
    private AlignedBuffer<T>? remembered;
    private T* symbolRe, symbolIm, memoryShare;
    private T relaxation;
    private bool isInverse, isConjugate;

    public ComplexAxisPass(int length, int stride, SpectrumLayout layout, AlignedBuffer<T> spectrum, ThreadScratch<T> scratch)
        : base(layout.Bands * (layout.PacksPerBand / length), 2L * TPack.Width * length, scratch)
    {
        (this.length, this.stride, this.layout, this.spectrum) = (length, stride, layout, spectrum);
        fft = PackFft<T, TPack>.Create(length);
        inverseSlots = fft.InverseSlots();
        if (layout.Shape.IsFolded && length > 1) twiddles = new FoldTwiddles<T, TPack>(layout);
    }

    public AlignedBuffer<T> Memory => remembered ??= new AlignedBuffer<T>(2L * layout.SymbolLength * layout.LineGrid.Batch);

    protected override long ScratchLength => (2L * length + fft.WorkLength) * 2 * TPack.Width;

    /// <summary>The inverse is not scaled.</summary>
    public void Run(bool inverse, Team team)
    {
        if (length == 1) return;
        isInverse = inverse;
        RunTasks(team);
    }

    public void Forget() => remembered?.Clear();

    /// <summary>Transforms, multiplies and transforms back while a line is in cache. The stride must be one.</summary>
    public void Filter(T[] re, T[]? im, bool conjugate, FilterMemory<T>? memory, Team team)
    {
        if (memory is not null) remembered = Memory;
        fixed (T* real = re, imaginary = im, share = memory?.Share)
        {
            symbolRe = real;
            symbolIm = imaginary;
            memoryShare = share;
            relaxation = memory?.Relaxation ?? T.Zero;
            (isInverse, isConjugate) = (true, conjugate);
            RunTasks(team);
            symbolRe = null;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void RunTask(int task, T* memory)
    {
        (int block, int offset) = Math.DivRem(task, stride);
        int firstPack = block * length * stride + offset;
        int symbolStart = (firstPack / layout.PacksPerBand * layout.LinesPerItem + firstPack % layout.LinesPerItem) * TPack.Width;
        TPack* packs = (TPack*)spectrum.Start + firstPack, line = (TPack*)memory, product = line + length, work = product + length;
        if (length == 1)
        {
            Multiply(packs, symbolStart, firstPack, packs);
            return;
        }

        nint count = length, step = stride;
        for (nint j = 0; j < count; j++) line[j] = packs[j * step];
        if (!isInverse || symbolRe is not null) twiddles?.Apply(line, length, symbolStart, conjugate: false);
        fft.Transform(line, work);
        if (symbolRe is not null)
        {
            Multiply(line, symbolStart, firstPack, product);
            fft.Transform(product, work);
            line = product;
        }

        fixed (int* slots = isInverse ? inverseSlots : fft.Slots)
        {
            for (nint j = 0; j < count; j++) packs[j * step] = line[slots[j]];
        }

        if (isInverse) twiddles?.Apply(packs, length, symbolStart, conjugate: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Multiply(TPack* line, int symbolStart, int firstPack, TPack* product)
    {
        int[] slots = fft.Slots;
        TPack* kept = memoryShare is null ? null : (TPack*)remembered!.Start + firstPack;
        for (int k = 0, entry = symbolStart; k < slots.Length; k++, entry += TPack.Width)
        {
            TPack value = line[slots[k]], result = TPack.Scale(value, symbolRe + entry, symbolRe + entry);
            if (symbolIm is not null)
            {
                TPack cross = TPack.Scale(value, symbolIm + entry, symbolIm + entry);
                result = isConjugate ? TPack.MinusI(result, cross) : TPack.PlusI(result, cross);
            }

            product[k] = kept is null ? result : Recall.Into(result, kept + k, memoryShare + entry, memoryShare + entry, relaxation);
        }
    }
}
