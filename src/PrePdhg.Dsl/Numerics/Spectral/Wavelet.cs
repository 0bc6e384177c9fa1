using System.Numerics;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;
using PrePdhg.Numerics.Spectral.Wavelets;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral;

/// <summary>
/// The orthogonal periodised Daubechies transform in Mallat's layout. A level splits every axis of the current approximation,
/// of length n ≥ 2, into ⌊n/2⌋ approximation and ⌊n/2⌋ detail coefficients; the last sample of an odd length stays where it is.
/// Input and output may be one array. One call at a time.
/// </summary>
internal sealed class Wavelet<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LineGrid grid;
    private readonly OrthogonalPass<T>[] passes;

    public Wavelet(int[] lengths, int batch, int vanishingMoments, int levels)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(levels);
        grid = new LineGrid(lengths, batch);
        double[] lowPass = Daubechies.LowPass(vanishingMoments);
        var scratch = new ThreadScratch<T>();
        List<OrthogonalPass<T>> planned = [];
        int[] box = [.. grid.Lengths];
        for (int level = 0; level < levels && box.AsSpan().ContainsAnyExcept(1); level++)
        {
            for (int axis = 0; axis < box.Length; axis++)
            {
                if (box[axis] > 1) planned.Add(PassOver(level == 0 ? grid.Lines(axis) : grid.Lines(axis, box), lowPass, scratch));
            }

            for (int axis = 0; axis < box.Length; axis++) box[axis] = Math.Max(box[axis] / 2, 1);
        }

        passes = [.. planned];
    }

    public void Forward(T[] input, T[] output, Team team)
    {
        LineGrid.Require(input, grid.Size);
        LineGrid.Require(output, grid.Size);
        if (passes.Length == 0) Array.Copy(input, output, grid.Size);
        OrthogonalPass<T>.Forward(passes, input, output, team);
    }

    public void Inverse(T[] input, T[] output, Team team)
    {
        LineGrid.Require(input, grid.Size);
        LineGrid.Require(output, grid.Size);
        if (input != output) Array.Copy(input, output, grid.Size);
        OrthogonalPass<T>.Inverse(passes, output, output, team);
    }

    private static OrthogonalPass<T> PassOver(LineSet lines, double[] lowPass, ThreadScratch<T> scratch) => lines.Pack switch
    {
        PackKind.Wide => new WaveletPass<T, WidePack<T>>(lines, lowPass, scratch),
        PackKind.Vector => new WaveletPass<T, VectorPack<T>>(lines, lowPass, scratch),
        _ => new WaveletPass<T, ScalarPack<T>>(lines, lowPass, scratch),
    };
}
