using PrePdhg.Numerics.Spectral.Lines;

namespace PrePdhg.Numerics.Spectral.Fourier;

/// <summary>
/// How a Fourier transform sees its items; the same for every precision and batch. A long signal is folded into a matrix of
/// r rows so that it fills vectors too. Its DFT is then that of the matrix with twiddles between the two axes,
/// and frequency k lies in row k mod r, column ⌊k/r⌋.
/// </summary>
internal sealed class FourierShape
{
    private const int NominalWidth = 8;
    private const int LeastFoldedLength = 256;
    private const int LeastFoldedRows = 4;

    public FourierShape(LineGrid grid)
    {
        int rows = grid.Lengths is [>= LeastFoldedLength] ? SquarestDivisor(grid.ItemSize) : 1;
        IsFolded = rows >= LeastFoldedRows;
        LineGrid = IsFolded ? new LineGrid([rows, grid.ItemSize / rows], grid.Batch) : grid;
        RealAxis = grid.Lengths.Length == 3 && Occupancy(axis: 1) > 1.1 * Occupancy(axis: 0) ? 1 : 0;
    }

    /// <summary>The grid after folding.</summary>
    public LineGrid LineGrid { get; }

    public bool IsFolded { get; }

    /// <summary>The axis that is transformed first and halved: the first, unless the middle one of three fills the lanes better.</summary>
    public int RealAxis { get; }

    /// <summary>Splits the row-major index of a frequency into its part along the real axis and the row-major index of the rest.</summary>
    public (int Frequency, int Line) Split(int index)
    {
        int stride = IsFolded ? 1 : LineGrid.Stride(RealAxis), length = LineGrid.Lengths[RealAxis];
        return (index / stride % length, index / stride / length * stride + index % stride);
    }

    /// <summary>The row-major index of the opposite frequency, whose entry is the conjugate.</summary>
    public int Mirror(int index)
    {
        if (IsFolded) return (LineGrid.ItemSize - index) % LineGrid.ItemSize;
        int mirror = 0;
        for (int axis = 0; axis < LineGrid.Lengths.Length; axis++)
        {
            int stride = LineGrid.Stride(axis), length = LineGrid.Lengths[axis];
            mirror += (length - index / stride % length) % length * stride;
        }

        return mirror;
    }

    private static int SquarestDivisor(int length)
    {
        int divisor = (int)Math.Sqrt(length);
        while (length % divisor != 0) divisor--;
        return divisor;
    }

    private static double Occupancy(double count, int width) => count / width / Math.Ceiling(count / width);

    private double Occupancy(int axis) =>
        Occupancy(LineGrid.Lengths[axis] / 2 + 1, NominalWidth) * Occupancy(LineGrid.Stride(axis), 2 * NominalWidth);
}
