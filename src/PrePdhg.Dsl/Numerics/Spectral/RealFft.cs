using System.Numerics;
using PrePdhg.Numerics.Spectral.Fourier;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral;

/// <summary>
/// The DFT of real data, X[k] = Σ x[j] exp(−2πi jk/n) along each axis, into a spectrum that it holds. One call at a time.
/// </summary>
internal sealed class RealFft<T>(int[] lengths, int batch)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FourierPlan<T> plan = FourierPlan<T>.Create(new LineGrid(lengths, batch));

    public void Forward(T[] input, Team team)
    {
        LineGrid.Require(input, plan.Layout.LineGrid.Size);
        plan.Forward(input, team);
    }

    /// <summary>Undoes <see cref="Forward"/>, scale included, and uses up the spectrum.</summary>
    public void Inverse(T[] output, Team team)
    {
        LineGrid.Require(output, plan.Layout.LineGrid.Size);
        plan.Inverse(output, team);
    }

    /// <summary>The entry at a row-major index into the full spectra of all items, which have the shape of the input.</summary>
    public Complex Entry(int index)
    {
        SpectrumLayout layout = plan.Layout;
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, layout.LineGrid.Size);
        (int item, int withinItem) = Math.DivRem(index, layout.LineGrid.ItemSize);
        bool isKept = layout.Shape.Split(withinItem).Frequency < layout.Frequencies;
        (int frequency, int line) = layout.Shape.Split(isKept ? withinItem : layout.Shape.Mirror(withinItem));
        (T re, T im) = plan.Entry(frequency, item, line);
        return new Complex(double.CreateTruncating(re), double.CreateTruncating(isKept ? im : -im));
    }
}
