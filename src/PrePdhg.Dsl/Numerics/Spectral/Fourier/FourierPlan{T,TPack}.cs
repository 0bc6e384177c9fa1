using System.Numerics;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Fourier;

/// <summary>Orders the passes: the real axis, the middle axis of three, then the last, which filters fuse with the product.</summary>
internal sealed class FourierPlan<T, TPack> : FourierPlan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly RealAxisPass<T, TPack> real;
    private readonly ComplexAxisPass<T, TPack> middle, last;

    public FourierPlan(FourierShape shape, LineSet realLines)
        : base(new SpectrumLayout(shape, TPack.Width))
    {
        var scratch = new ThreadScratch<T>();
        int lastLength = shape.LineGrid.Lengths.Length == 1 ? 1 : shape.LineGrid.Lengths[^1];
        real = new RealAxisPass<T, TPack>(realLines, Layout, Spectrum, scratch);
        middle = new ComplexAxisPass<T, TPack>(Layout.LinesPerItem / lastLength, lastLength, Layout, Spectrum, scratch);
        last = new ComplexAxisPass<T, TPack>(lastLength, 1, Layout, Spectrum, scratch);
    }

    public override Span<T> Memory => last.Memory.Entries;

    public override void Forward(T[] input, Team team)
    {
        real.Run(input, inverse: false, team);
        middle.Run(inverse: false, team);
        last.Run(inverse: false, team);
    }

    public override void Inverse(T[] output, Team team)
    {
        last.Run(inverse: true, team);
        middle.Run(inverse: true, team);
        real.Run(output, inverse: true, team);
    }

    public override void Forget() => last.Forget();

    public override void Filter(T[] input, T[] output, T[] re, T[]? im, bool conjugate, FilterMemory<T>? memory, Team team)
    {
        real.Run(input, inverse: false, team);
        middle.Run(inverse: false, team);
        last.Filter(re, im, conjugate, memory, team);
        middle.Run(inverse: true, team);
        real.Run(output, inverse: true, team);
    }
}
