using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Gridding;

/// <summary>
/// The centred unitary DFT at any frequencies, an item at a time: gains, padding, an FFT and interpolation. The adjoint takes the same
/// steps backwards, and so is exact.
/// </summary>
internal sealed class NonUniformFft<T> : FlatOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SampleTaps<T> taps;
    private readonly int items;
    private Gridder<T>? gridder;
    private ComplexFft<T>? transform;

    /// <param name="inputShape">The two parts, any items, and the grid.</param>
    /// <param name="outputShape">The same with the samples in place of the grid.</param>
    /// <param name="grid">One to three lengths.</param>
    /// <param name="frequencies">Those of all samples along the first of these axes, and then along the next.</param>
    public NonUniformFft(int[] inputShape, int[] outputShape, int[] grid, double[] frequencies)
        : this(inputShape, outputShape, TapsOf(grid, frequencies)) =>
        Bytes = LikelyEntries(grid, taps.Order.Length) * Unsafe.SizeOf<T>();

    private NonUniformFft(int[] inputShape, int[] outputShape, SampleTaps<T> taps)
        : base(inputShape, outputShape, new(HasEntries: false, IsStencil: false, GridRank: -1))
    {
        this.taps = taps;
        items = Rows / 2 / taps.Order.Length;
    }

    public override double Bytes { get; }

    public static double LikelyEntries(int[] grid, double samples)
    {
        double ofGrid = 2 * Shapes.Count(Array.ConvertAll(grid, GriddingAxis<T>.FineLengthOf));
        return ofGrid + (samples * grid.Length * (GriddingAxis<T>.FullWidth + 2));
    }

    public override FlatOperator<T>[]? ByItem(int count) => items == count
        ? [.. Enumerable.Repeat(new NonUniformFft<T>([2, Columns / 2 / count], [2, Rows / 2 / count], taps), count)]
        : null;

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        gridder ??= new Gridder<T>(taps);
        transform ??= NewTransform();
        T[] fine = gridder.Grid;
        for (int item = 0; item < items; item++)
        {
            (int Real, int Imaginary) samples = (item * taps.Order.Length, (items + item) * taps.Order.Length);
            if (use.Has(Use.Transposed))
            {
                gridder.Spread(input, samples, team);
                transform.Inverse(fine, fine, team);
                CopyWithGains(output, item, fine, isToGrid: false);
                continue;
            }

            Array.Clear(fine);
            CopyWithGains(input, item, fine, isToGrid: true);
            transform.Forward(fine, fine, team);
            gridder.Interpolate(output, samples, team);
        }
    }

    private static SampleTaps<T> TapsOf(int[] grid, double[] frequencies)
    {
        int count = frequencies.Length / grid.Length;
        int lacking = 3 - grid.Length;
        return new SampleTaps<T>(
            [.. Enumerable.Repeat(1, lacking), .. grid], [.. Enumerable.Repeat(new double[count], lacking), .. frequencies.Chunk(count)]);
    }

    private ComplexFft<T> NewTransform()
    {
        GriddingAxis<T>[] wide = [.. new[] { taps.Slices, taps.Rows, taps.Columns }.Where(axis => axis.Fine > 1)];
        Range[] image = Array.ConvertAll(wide, axis => axis.Offset..(axis.Offset + axis.Length));
        return new ComplexFft<T>(Array.ConvertAll(wide, axis => axis.Fine), batch: 1, isCentred: true, image);
    }

    private void CopyWithGains(T[] image, int item, T[] fine, bool isToGrid)
    {
        (GriddingAxis<T> slices, GriddingAxis<T> rows, GriddingAxis<T> columns) = (taps.Slices, taps.Rows, taps.Columns);
        int lines = slices.Length * rows.Length;
        for (int index = 0; index < 2 * lines; index++)
        {
            (int part, int line) = Math.DivRem(index, lines);
            (int slice, int row) = Math.DivRem(line, rows.Length);
            int fineLine = (((part * slices.Fine) + slices.Offset + slice) * rows.Fine) + rows.Offset + row;
            Span<T> onGrid = fine.AsSpan((fineLine * columns.Fine) + columns.Offset, columns.Length);
            Span<T> inImage = image.AsSpan(((((part * items) + item) * lines) + line) * columns.Length, columns.Length);

            Span<T> target = isToGrid ? onGrid : inImage;
            TensorPrimitives.Multiply(isToGrid ? inImage : onGrid, columns.Gains, target);
            TensorPrimitives.Multiply(target, slices.Gains[slice] * rows.Gains[row], target);
        }
    }
}
