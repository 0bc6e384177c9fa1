using System.Numerics;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Fourier;

/// <summary>A half spectrum and the passes that fill and empty it, whatever the pack.</summary>
internal abstract unsafe class FourierPlan<T>(SpectrumLayout layout)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public SpectrumLayout Layout { get; } = layout;

    public abstract Span<T> Memory { get; }

    protected AlignedBuffer<T> Spectrum { get; } = new(2L * layout.SymbolLength * layout.LineGrid.Batch);

    public static FourierPlan<T> Create(LineGrid grid)
    {
        var shape = new FourierShape(grid);
        LineSet lines = shape.LineGrid.Lines(shape.RealAxis);
        return lines.Pack switch
        {
            PackKind.Wide => new FourierPlan<T, WidePack<T>>(shape, lines),
            PackKind.Vector => new FourierPlan<T, VectorPack<T>>(shape, lines),
            _ => new FourierPlan<T, ScalarPack<T>>(shape, lines),
        };
    }

    public (T Re, T Im) Entry(int frequency, int item, int line)
    {
        T* real = Spectrum.Start + Layout.SpectrumIndex(frequency, item, line);
        (T Re, T Im) entry = (real[0], real[Layout.Width]);
        GC.KeepAlive(this);
        return entry;
    }

    public abstract void Forward(T[] input, Team team);

    public abstract void Inverse(T[] output, Team team);

    public abstract void Filter(T[] input, T[] output, T[] re, T[]? im, bool conjugate, FilterMemory<T>? memory, Team team);

    /// <summary>Sets the memory to zero.</summary>
    public abstract void Forget();
}
