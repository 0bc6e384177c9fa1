using System.Numerics;
using PrePdhg.Numerics.Spectral.Cosine;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral;

/// <summary>The orthonormal DCT-II with coefficients in row-major order. Input and output may be one array. One call at a time.</summary>
internal sealed class Dct<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LineGrid grid;
    private readonly CosinePass<T>[] passes;

    public Dct(int[] lengths, int batch)
    {
        grid = new LineGrid(lengths, batch);
        passes = CosinePass<T>.Along(grid);
    }

    public void Forward(T[] input, T[] output, Team team)
    {
        LineGrid.Require(input, grid.Size);
        LineGrid.Require(output, grid.Size);
        OrthogonalPass<T>.Forward(passes, input, output, team);
    }

    public void Inverse(T[] input, T[] output, Team team)
    {
        LineGrid.Require(input, grid.Size);
        LineGrid.Require(output, grid.Size);
        OrthogonalPass<T>.Inverse(passes, input, output, team);
    }
}
