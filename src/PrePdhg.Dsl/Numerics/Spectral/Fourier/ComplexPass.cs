using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Fft;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Fourier;

/// <summary>The unitary DFT along one axis of a complex array, whose imaginary parts lie a fixed distance after its real ones.</summary>
internal sealed unsafe class ComplexPass<T, TPack> : OrthogonalPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly LineCopier<T, TPack> copier;
    private readonly PackFft<T, TPack> fft;
    private readonly int toImaginary;
    private readonly int[] sampleSlots;
    private readonly int[] forwardSlots;
    private readonly int[] inverseSlots;
    private readonly T half = T.CreateTruncating(0.5);
    private readonly T halfScale;

    /// <param name="lines">Those of the real parts.</param>
    /// <param name="toImaginary">The distance.</param>
    /// <param name="isCentred">Whether sample and frequency zero lie at index length/2, rounded down.</param>
    /// <param name="scratch">The threads' buffers.</param>
    public ComplexPass(LineSet lines, int toImaginary, bool isCentred, ThreadScratch<T> scratch)
        : base(lines, LineCopier<T, TPack>.GroupSize, scratch)
    {
        int length = lines.Samples.Count;
        int origin = isCentred ? length / 2 : 0;
        int[] Moved(int[] slots) => [.. slots[^origin..], .. slots[..^origin]];

        this.toImaginary = toImaginary;
        copier = new LineCopier<T, TPack>(lines);
        fft = PackFft<T, TPack>.Create(length);
        sampleSlots = Moved(Permutations.Identity(length));
        forwardSlots = Moved(fft.Slots);
        inverseSlots = Moved(fft.InverseSlots());
        halfScale = T.CreateTruncating(0.5 / Math.Sqrt(length));
    }

    protected override long ScratchLength => ((2L * Lines.Samples.Count) + fft.WorkLength) * LineCopier<T, TPack>.GroupSize;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void RunTask(int task, T* memory)
    {
        LineGroup group = Lines.Group(task, LineCopier<T, TPack>.GroupSize);
        TPack* first = (TPack*)memory;
        TPack* second = first + Lines.Samples.Count;
        TPack* work = second + Lines.Samples.Count;

        copier.Gather(Input, group, first, sampleSlots);
        copier.Gather(Input + toImaginary, group, second, sampleSlots);
        Regroup(first, second, half);
        fft.Transform(first, work);
        fft.Transform(second, work);
        Regroup(first, second, halfScale);

        int[] slots = IsInverse ? inverseSlots : forwardSlots;
        copier.Scatter(Output, group, first, slots);
        copier.Scatter(Output + toImaginary, group, second, slots);
    }

    // The copier fills both halves of a pack from one array. This turns (a, b) and (c, d) into (a, c) and (b, d), times twice the factor.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Regroup(TPack* first, TPack* second, T factor)
    {
        for (nint j = 0, length = Lines.Samples.Count; j < length; j++)
        {
            TPack upper = first[j] * factor;
            TPack lower = second[j] * factor;
            first[j] = TPack.PlusI(upper + TPack.Conjugate(upper), lower + TPack.Conjugate(lower));
            second[j] = TPack.MinusI(lower - TPack.Conjugate(lower), upper - TPack.Conjugate(upper));
        }
    }
}
