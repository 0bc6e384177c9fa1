using PrePdhg.Numerics.Spectral.Lines;

namespace PrePdhg.Numerics.Spectral.Fourier;

/// <summary>
/// Where the half spectrum of real data lies. One axis, the real axis, is transformed first and keeps frequencies 0 to n/2.
/// Those fill the lanes of packs, ordered [band of lanes][item][the other axes], so the other axes need no transposition.
/// </summary>
internal sealed class SpectrumLayout
{
    public SpectrumLayout(FourierShape shape, int width)
    {
        (Shape, Width) = (shape, width);
        Frequencies = LineGrid.Lengths[shape.RealAxis] / 2 + 1;
        Bands = (Frequencies - 1) / width + 1;
        LinesPerItem = LineGrid.ItemSize / LineGrid.Lengths[shape.RealAxis];
        PacksPerBand = LinesPerItem * LineGrid.Batch;
        SymbolLength = checked(Bands * LinesPerItem * width);
    }

    public FourierShape Shape { get; }

    public LineGrid LineGrid => Shape.LineGrid;

    public int Width { get; }

    /// <summary>How many frequencies of the real axis are kept.</summary>
    public int Frequencies { get; }

    public int Bands { get; }

    public int LinesPerItem { get; }

    public int PacksPerBand { get; }

    public int SymbolLength { get; }

    /// <summary>The index of a real part in the spectrum; the imaginary part lies <see cref="Width"/> further on.</summary>
    public int SpectrumIndex(int frequency, int item, int line) =>
        (frequency / Width * PacksPerBand + item * LinesPerItem + line) * 2 * Width + frequency % Width;

    public int SymbolIndex(int frequency, int line) => (frequency / Width * LinesPerItem + line) * Width + frequency % Width;
}
