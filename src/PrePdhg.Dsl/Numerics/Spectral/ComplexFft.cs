using System.Numerics;
using PrePdhg.Numerics.Spectral.Fourier;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral;

/// <summary>The unitary DFT of complex items, with all real parts before all imaginary ones. One call at a time.</summary>
internal sealed class ComplexFft<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LineGrid grid;
    private readonly OrthogonalPass<T>[] passes;

    /// <param name="lengths">Those of an item.</param>
    /// <param name="batch">The items.</param>
    /// <param name="isCentred">Whether sample and frequency zero lie in the middle.</param>
    /// <param name="support">
    /// A box outside which the samples are zero, and not wanted from the inverse. That saves lines, but it must then run in place.
    /// </param>
    public ComplexFft(int[] lengths, int batch, bool isCentred, Range[]? support = null)
    {
        grid = new LineGrid(lengths, batch);
        var scratch = new ThreadScratch<T>();
        OrthogonalPass<T> PassOver(LineSet lines) => lines.Pack switch
        {
            PackKind.Wide => new ComplexPass<T, WidePack<T>>(lines, grid.Size, isCentred, scratch),
            PackKind.Vector => new ComplexPass<T, VectorPack<T>>(lines, grid.Size, isCentred, scratch),
            _ => new ComplexPass<T, ScalarPack<T>>(lines, grid.Size, isCentred, scratch),
        };

        passes = [.. grid.Lengths.Select((_, axis) => PassOver(support is null ? grid.Lines(axis) : grid.Lines(axis, support)))];
    }

    public void Forward(T[] input, T[] output, Team team)
    {
        LineGrid.Require(input, 2 * grid.Size);
        LineGrid.Require(output, 2 * grid.Size);
        OrthogonalPass<T>.Forward(passes, input, output, team);
    }

    public void Inverse(T[] input, T[] output, Team team)
    {
        LineGrid.Require(input, 2 * grid.Size);
        LineGrid.Require(output, 2 * grid.Size);
        OrthogonalPass<T>.Inverse(passes, input, output, team);
    }
}
