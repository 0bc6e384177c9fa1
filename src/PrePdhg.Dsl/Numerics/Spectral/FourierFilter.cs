using System.Numerics;
using PrePdhg.Numerics.Spectral.Fourier;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral;

/// <summary>
/// A circular convolution given by its symbol, a function of the frequency that all items share. Symbols have a private layout
/// with padding, so derive them entry by entry from <see cref="SymbolOf"/>; padding may hold any finite value. One call at a time.
/// </summary>
internal sealed class FourierFilter<T>(int[] lengths, int batch)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LineGrid item = new(lengths, 1);
    private readonly FourierPlan<T> plan = FourierPlan<T>.Create(new LineGrid(lengths, batch));

    public int SymbolLength => plan.Layout.SymbolLength;

    public Span<T> Memory => plan.Memory;

    /// <summary>The DFT, in double precision, of a kernel the size of one item with its origin at index 0. Padding is zero.</summary>
    public (double[] Re, double[] Im) SymbolOf(double[] kernel)
    {
        SpectrumLayout layout = plan.Layout;
        LineGrid.Require(kernel, item.Size);
        FourierPlan<double> precise = FourierPlan<double>.Create(item);
        precise.Forward(kernel, Team.Solo);
        double[] re = new double[SymbolLength], im = new double[SymbolLength];
        for (int frequency = 0; frequency < layout.Frequencies; frequency++)
        {
            for (int line = 0, index = layout.SymbolIndex(frequency, 0); line < layout.LinesPerItem; line++, index += layout.Width)
            {
                (re[index], im[index]) = precise.Entry(frequency, 0, line);
            }
        }

        return (re, im);
    }

    /// <summary>
    /// output = inverse FFT of (the symbol or its conjugate) × FFT(input). A null <paramref name="im"/> means a real symbol.
    /// Input and output may be one array.
    /// </summary>
    public void Apply(T[] input, T[] output, T[] re, T[]? im, bool conjugate, Team team, FilterMemory<T>? memory = null)
    {
        LineGrid.Require(input, plan.Layout.LineGrid.Size);
        LineGrid.Require(output, plan.Layout.LineGrid.Size);
        LineGrid.Require(re, SymbolLength);
        if (im is not null) LineGrid.Require(im, SymbolLength);
        if (memory is { } used) LineGrid.Require(used.Share, SymbolLength);
        plan.Filter(input, output, re, im, conjugate, memory, team);
    }

    /// <summary>Sets the memory to zero.</summary>
    public void Forget() => plan.Forget();
}
