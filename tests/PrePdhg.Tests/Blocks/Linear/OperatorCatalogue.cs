using System.Numerics;
using System.Numerics.Tensors;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>An operator on one input shape, beside the same in plain loops.</summary>
internal sealed record OperatorTwin(LinearOperator Block, int[] Shape, Func<Cells, Cells> Naive)
{
    /// <summary>Whether a matrix flattens the grid, which <c>Adjoint</c> as an operator of its own cannot know.</summary>
    public bool LosesGrid { get; init; }
}

/// <summary>Every operator block and way of combining them, for a grid of any shape.</summary>
internal static class OperatorCatalogue
{
    private const Edges Periodic = Edges.Periodic;

    public static IEnumerable<(string Name, OperatorTwin Twin)> On(int[] shape) =>
        [
            .. AlongRows(shape),
            .. Unstructured(shape),
            .. AlongOneAxis(shape),
            .. OfShapes(shape),
            .. OnComplexValues(shape),
            .. shape.Length > 1 ? OnImages(shape) : [],
            .. shape.Length > 2 ? OnVolumes(shape) : [],
        ];

    private static IEnumerable<(string, OperatorTwin)> AlongRows(int[] s)
    {
        double[] w = [.. Draw(1, Cells.Count(s)).Select(entry => Math.Max(entry + 0.5, 0))], mask =
            [.. Enumerable.Range(1, s[^1]).Select(i => (double)(i % 2))], wide = Draw(2, 12);
        yield return ("identity", new(Identity, s, x => x));
        yield return ("scaled", new(-2.5 * Weights(2), s, x => -5 * x));
        yield return ("zero", new(Identity - Identity, s, x => 0 * x));
        yield return ("weights", new(Weights(w), s, x => x.Weigh(w)));
        yield return ("signed weights", new(Weights(Draw(9, w.Length)) / 2, s, x => 0.5 * x.Weigh(Draw(9, w.Length))));
        yield return ("mask of columns", new(Mask(mask), s, x => x.Weigh(mask)));
        yield return ("gradient 1", new(Gradient1D, s, x => x.Gradient(false, 1)));
        yield return ("periodic gradient 1", new(Gradient(0.5, Periodic), s, x => x.Gradient(true, 0.5)));
        yield return ("divergence 1", new(Divergence1D, s, x => x.Divergence(false, 1)));
        yield return ("periodic divergence 1", new(Divergence(3, Periodic), s, x => x.Divergence(true, 3)));
        yield return ("Laplacian 1", new(Laplacian1D, s, x => x.Laplacian(1)));
        yield return ("stencil 1", new(
            Stencil((-1, 1), (0, -2), (1, 1.5), (0, 0.25)), s, x => x.Taps(false, ([-1], 1), ([0], -1.75), ([1], 1.5))));
        yield return ("one-sided stencil", new(Stencil((2, 1), (3, -2)), s, x => x.Taps(false, ([2], 1), ([3], -2))));
        yield return ("weights between", new(
            Gradient1D >> Weights(w) >> -Gradient1D.Adjoint, s, x => x.Gradient(false, 1).Weigh(w).Divergence(false, 1)));
        yield return ("stack", new(Stack(Identity, Gradient1D, Weights(w)), s, x => Cells.Stack(x, x.Difference(1), x.Weigh(w))));
        yield return ("adjoint of a stack", new(
            Stack(Weights(w), Gradient1D).Adjoint, [2, .. s], x => x.Part(0).Weigh(w) + (-1 * x.Part(1).Divergence(false, 1))));
        yield return ("wide convolution", new(Convolution(wide), s, x => x.Convolve(wide, 12)));
        double[] longest = Draw(8, 131);
        yield return ("convolution by FFT", new(Convolution(longest), s, x => x.Convolve(longest, 131)));
        yield return ("merged convolutions", new(
            Convolution(wide) >> Convolution(longest), s, x => x.Convolve(wide, 12).Convolve(longest, 131)));
        yield return ("reflected by FFT", new(Convolution(longest, EdgeRule.Reflect), s, x => x.Convolve(EdgeRule.Reflect, longest, 131)));
        yield return ("lopsided mirror", new(
            Convolution(new[] { 1.0, 0.5, 0, 0 }, EdgeRule.Reflect), s, x => x.Convolve(EdgeRule.Reflect, [1, 0.5, 0, 0], 4)));
        yield return ("padded periodically", new(Pad(3, EdgeRule.Periodic, 1), s, x => x.Padded(1, 3, 3, EdgeRule.Periodic)));
        yield return ("downsampled 1", new(Downsample(3, 1), s, x => x.Thinned(1, 3)) { LosesGrid = s[^1] % 3 != 0 });
        yield return ("DCT 1", new(Dct(1), s, x => Cosines(x, 1)));
        yield return ("wavelet 1", new(Wavelet(2, dimensions: 1), s, x => Haar(x, 1, 2)));
    }

    private static IEnumerable<(string, OperatorTwin)> Unstructured(int[] s)
    {
        int n = Cells.Count(s);
        double[] a = Draw(3, 3 * n), square = Draw(4, n * n), rounded = [.. a.Select(entry => (double)(float)entry)];
        int[] all = [.. Enumerable.Range(0, a.Length)], picks = [n - 1, 0, n / 2, 0];
        yield return ("dense", new(Matrix(Shaped(a, 3, n)), s, x => x.Multiply(a)));
        yield return ("dense floats", new(
            Matrix(Tensor.Create(Array.ConvertAll(a, entry => (float)entry), [3, n])), s, x => x.Multiply(rounded)));
        yield return ("sparse", new(
            Matrix(SparseMatrix.FromTriplets(3, n, [.. all.Select(k => k / n)], [.. all.Select(k => k % n)], a)), s, x => x.Multiply(a)));
        yield return ("matrix-free", new(MatrixFree(new UserMatrix(a, n)), s, x => x.Multiply(a)));
        yield return ("sample", new(Sample(picks, n), s, x => new([4], [.. picks.Select(i => x.Entries[i])])));
        yield return ("stencil, then matrix", new(
            Gradient1D >> (2 * Matrix(Shaped(a, 3, n))), s, x => 2 * x.Difference(1).Multiply(a))
        { LosesGrid = s.Length > 1 });
        yield return ("stencil plus matrix", new(Gradient1D + Matrix(Shaped(square, n, n)), s, x => x.Difference(1) + x.Multiply(square)));
        yield return ("stack of matrices", new(
            Stack(Matrix(Shaped(a, 3, n)), MatrixFree(new UserMatrix(rounded, n))),
            s,
            x => Cells.Stack(x.Multiply(a), x.Multiply(rounded))));
        yield return ("there and back", new(Dct(1) >> Dct(1).Adjoint, s, x => x));
    }

    private static IEnumerable<(string, OperatorTwin)> AlongOneAxis(int[] s)
    {
        foreach (int axis in Enumerable.Range(1, s.Length))
        {
            double[] a = Draw(10, 3 * s[^axis]);
            Cells Sums(Cells x) =>
                x.MultiplyAlong(axis, [.. Enumerable.Repeat(1.0, s[^axis])]) with
                {
                    Shape = s.Length == 1 ? [1] : [.. s[..^axis], .. s[^(axis - 1)..]],
                };
            yield return ($"matrix along {axis}", new(MatrixAlong(Shaped(a, 3, s[^axis]), -axis), s, x => x.MultiplyAlong(axis, a)));
            yield return ($"sparse matrix along {axis}", new(MatrixAlong(Sparse(a, 3), -axis), s, x => x.MultiplyAlong(axis, a)));
            double[] tall = Draw(15, 37 * s[^axis]);
            yield return ($"tall matrix along {axis}", new(
                MatrixAlong(Shaped(tall, 37, s[^axis]), -axis), s, x => x.MultiplyAlong(axis, tall)));
            yield return ($"sums along {axis}", new(SumAlong(s.Length - axis), s, Sums) { LosesGrid = true });
        }
    }

    private static SparseMatrix Sparse(double[] entries, int rows)
    {
        int columns = entries.Length / rows;
        int[] all = [.. Enumerable.Range(0, entries.Length)];
        return SparseMatrix.FromTriplets(rows, columns, [.. all.Select(k => k / columns)], [.. all.Select(k => k % columns)], entries);
    }

    private static IEnumerable<(string, OperatorTwin)> OfShapes(int[] s)
    {
        int n = Cells.Count(s);
        nint[] wider = [2, .. s.Select(length => (nint)length), 3];
        yield return ("reshaped", new(ReshapeTo(1, n), s, x => x with { Shape = [1, n] }));
        yield return ("broadcast", new(
            BroadcastTo(wider), [.. s, 1], x => x.Resized(1, _ => 3, (_, _) => 0) is var wide ? Cells.Stack(wide, wide) : null)
        { LosesGrid = true });
        yield return ("repeated", new(BroadcastTo(wider.AsSpan(..^1)), s, x => Cells.Stack(x, x)) { LosesGrid = true });
        yield return ("edges", new(
            EdgeDifferences([0, s[^1] - 1, 0], [s[^1] / 2, 0, 0], s[^1]),
            s,
            x => x.Resized(1, _ => 3, (e, old) => e == 0 ? old / 2 : 0) + (-1 * x.Resized(1, _ => 3, (e, old) => e == 1 ? old - 1 : 0))));
        foreach (int axis in Enumerable.Range(1, s.Length))
        {
            int[] longer = [.. s[..^axis], s[^axis] + 3, .. s[^(axis - 1)..]];
            yield return ($"trimmed along {axis}", new(SliceAlong(-axis, 1..^2), longer, x => x.Cropped(axis, 1, 2)));
            yield return ($"sliced along {axis}", new(SliceAlong(s.Length - axis, ^2..), longer, x => x.Cropped(axis, s[^axis] + 1, 0))
            { LosesGrid = true });
            yield return ($"joined along {axis}", new(
                ConcatenateAlong(-axis, Identity, 2 * SliceAlong(-axis, ..1), Identity),
                s,
                x => x.Resized(axis, old => (2 * old) + 1, (place, old) => place == old ? null : place % (old + 1))
                    + (2 * x.Resized(axis, old => (2 * old) + 1, (place, old) => place == old ? 0 : null)))
            { LosesGrid = true });
            yield return ($"transposed {axis}", new(TransposeAxes(-axis, -1), s, x => x.Swapped(axis)));
            foreach (EdgeRule edges in new[] { EdgeRule.Periodic, EdgeRule.Reflect, EdgeRule.Zero })
            {
                yield return ($"shifted on along {axis}, {edges}", new(
                    ShiftAlong(-axis, 2, edges), s, x => x.Padded(axis, 2, 0, edges).Cropped(axis, 0, 2)));
                yield return ($"shifted back along {axis}, {edges}", new(
                    ShiftAlong(s.Length - axis, -1, edges), s, x => x.Padded(axis, 0, 1, edges).Cropped(axis, 1, 0)));
            }
        }
    }

    // Between Parts and its adjoint, an operator on complex values is one on real arrays.
    private static IEnumerable<(string, OperatorTwin)> OnComplexValues(int[] s)
    {
        int n = Cells.Count(s);
        Complex[] maps = [.. Draw(11, 2 * n).Zip(Draw(12, 2 * n), (real, imaginary) => new Complex(real, imaginary))];
        double[] a = Draw(13, 3 * n), w = Draw(14, n);
        OperatorTwin Twin(LinearOperator block, Func<Cells, Cells> naive) => new(Parts.Adjoint >> block >> Parts, [2, .. s], naive);
        Cells Each(Cells x, Func<Cells, Cells> real) => Cells.Stack(real(x.Part(0)), real(x.Part(1)));

        yield return ("complex weights", Twin(ComplexWeights(maps[..n]), x => x.ChangeComplex(s, z => [.. z.Zip(maps, Complex.Multiply)])));
        yield return ("coils", Twin(
            Coils(Tensor.Create(maps, [2, .. s.Select(length => (nint)length)])),
            x => x.ChangeComplex([2, .. s], z => [.. maps.Select((map, i) => map * z[i % n])])));
        yield return ("complex differences", Twin(Weights(w) >> Gradient1D, x => Each(x, part => part.Weigh(w).Difference(1))));
        yield return ("complex matrix", Twin(
            Matrix(Shaped(a, 3, n)), x => Each(x, part => part.Multiply(a))) with
        { LosesGrid = s.Length > 1 });

        Complex[] mixer = [.. Draw(16, 2 * s[^1]).Zip(Draw(17, 2 * s[^1]), (real, imaginary) => new Complex(real, imaginary))];
        IEnumerable<Complex> Mixed(Complex[] row) =>
            mixer.Chunk(s[^1]).Select(own => own.Zip(row, Complex.Multiply).Aggregate(Complex.Add));
        yield return ("complex matrix along rows", Twin(
            MatrixAlong(Tensor.Create(mixer, [2, s[^1]]), -1),
            x => x.ChangeComplex([.. s[..^1], 2], z => [.. z.Chunk(s[^1]).SelectMany(Mixed)])));
        yield return ("complex shapes", Twin(
            ConcatenateAlong(-1, Identity, Identity) >> SliceAlong(-1, 1..),
            x => Each(x, part => part.Resized(1, old => (2 * old) - 1, (place, old) => (place + 1) % old))) with
        { LosesGrid = true });

        // It only comes near its sum, to which its own tests hold it. Here its products must agree with each other.
        LinearOperator offGrid = NonUniformFourier(new[,] { { -0.4, 0.1, 1.7 } }, [s[^1]]);
        Complex[] AlongRow(Complex[] row) => [.. offGrid.ApplyComplex(Tensor.Create(row, [row.Length]))];
        yield return ("off the grid", Twin(offGrid, x => x.ChangeComplex([.. s[..^1], 3], z => [.. z.Chunk(s[^1]).SelectMany(AlongRow)])));
        foreach (int rank in Enumerable.Range(1, Math.Min(s.Length, 3)))
        {
            yield return ($"Fourier {rank}", Twin(Fourier(rank), x => x.Fourier(rank, isCentred: false)));
            yield return ($"centred Fourier {rank}", Twin(Fourier(rank, centered: true), x => x.Fourier(rank, isCentred: true)));
        }
    }

    private static IEnumerable<(string, OperatorTwin)> OnImages(int[] s)
    {
        double[] w = [.. Draw(5, 2 * Cells.Count(s)).Select(Math.Abs)], kernel = Draw(6, 12);
        yield return ("gradient 2", new(Gradient2D, s, x => x.Gradient(false, 1, 1)));
        yield return ("spaced gradient 2", new(Gradient(0.5, 3), s, x => x.Gradient(false, 0.5, 3)));
        yield return ("periodic gradient 2", new(Gradient(0.5, 3, Periodic), s, x => x.Gradient(true, 0.5, 3)));
        yield return ("divergence 2", new(Divergence2D, [2, .. s], x => x.Divergence(false, 1, 1)));
        yield return ("spaced divergence 2", new(Divergence(2, 0.7), [2, .. s], x => x.Divergence(false, 2, 0.7)));
        yield return ("periodic divergence 2", new(Divergence(2, 0.7, Periodic), [2, .. s], x => x.Divergence(true, 2, 0.7)));
        yield return ("Laplacian 2", new(Identity - Laplacian2D, s, x => x + (-1 * x.Laplacian(2))));
        yield return ("weighted gradient", new(Gradient2D >> Weights(w), s, x => x.Gradient(false, 1, 1).Weigh(w)));
        yield return ("Hessian", new(Gradient2D >> Gradient2D, s, x => x.Gradient(false, 1, 1).Gradient(false, 1, 1)));
        yield return ("mixed ranks", new(
            Gradient1D >> Gradient2D >> Gradient1D, s, x => x.Difference(1).Gradient(false, 1, 1).Difference(1)));
        yield return ("mixed edges", new(
            Stack(Gradient2D, Gradient(1, 1, Periodic)), s, x => Cells.Stack(x.Gradient(false, 1, 1), x.Gradient(true, 1, 1))));
        yield return ("symmetrised", new(SymmetrizedGradient2D, [2, .. s], x =>
            Cells.Stack(
                x.Part(0).Difference(2), x.Part(1).Difference(1), Math.Sqrt(0.5) * (x.Part(0).Difference(1) + x.Part(1).Difference(2)))));
        yield return ("stencil 2", new(
            Stencil((-1, 1, 2), (0, 0, -1), (1, -2, 0.5)), s, x => x.Taps(false, ([-1, 1], 2), ([0, 0], -1), ([1, -2], 0.5))));
        yield return ("convolution 2", new(
            Convolution(Shaped(kernel, 3, 4)) >> Gradient2D, s, x => x.Convolve(kernel, 3, 4).Gradient(false, 1, 1)));
        foreach (EdgeRule edges in new[] { EdgeRule.Periodic, EdgeRule.Reflect, EdgeRule.Zero })
        {
            yield return ($"convolution 2, {edges}", new(
                Convolution(Shaped(kernel, 4, 3), edges), s, x => x.Convolve(edges, kernel, 4, 3)));
            yield return ($"pad and crop, {edges}", new(
                Pad(2, edges) >> Crop(1), s, x => x.Padded(1, 2, 2, edges).Padded(2, 2, 2, edges).Cropped(1, 1, 1).Cropped(2, 1, 1)));
        }

        int[] scene = [.. s[..^2], s[^2] + 2, s[^1] + 1];
        double[] separable = [1, -2, 0.5, -1, 3, -6];
        yield return ("unknown edges", new(
            Convolution(Shaped(separable, 3, 2), EdgeRule.Unknown), scene, x => x.Convolve(EdgeRule.Unknown, separable, 3, 2)));
        yield return ("downsampled 2", new(Downsample(2), [.. s[..^2], 2 * s[^2], 2], x => x.Thinned(1, 2).Thinned(2, 2)));

        // At 0° the rays add up columns, and at 90° rows from the bottom up.
        Cells Sums(Cells x) =>
            new([.. s[..^2], 2, 2], [.. x.Entries.Chunk(4).SelectMany(u => new[] { u[0] + u[2], u[1] + u[3], u[2] + u[3], u[0] + u[1] })]);
        yield return ("projection", new(Projection(ScanGeometry.Parallel(2, [0, 90], 2)), [.. s[..^2], 2, 2], Sums));
        yield return ("DCT 2", new(Dct(), s, x => Cosines(x, 2)));
        yield return ("wavelet 2", new(Wavelet(2), s, x => Haar(x, 2, 2)));
    }

    private static IEnumerable<(string, OperatorTwin)> OnVolumes(int[] s)
    {
        double[] kernel = Draw(7, 30);
        yield return ("gradient 3", new(Gradient3D, s, x => x.Gradient(false, 1, 1, 1)));
        yield return ("periodic gradient 3", new(Gradient(4, 0.5, 3, Periodic), s, x => x.Gradient(true, 4, 0.5, 3)));
        yield return ("divergence 3", new(Divergence3D, [3, .. s], x => x.Divergence(false, 1, 1, 1)));
        yield return ("spaced divergence 3", new(Divergence(4, 0.5, 3), [3, .. s], x => x.Divergence(false, 4, 0.5, 3)));
        yield return ("Laplacian 3", new(Laplacian3D, s, x => x.Laplacian(3)));
        yield return ("stencil 3", new(Stencil((1, 0, -1, 2), (0, 1, 0, -1)), s, x => x.Taps(false, ([1, 0, -1], 2), ([0, 1, 0], -1))));
        yield return ("convolution 3", new(Convolution(Shaped(kernel, 5, 2, 3)), s, x => x.Convolve(kernel, 5, 2, 3)));
        yield return ("reflected convolution 3", new(
            Convolution(Shaped(kernel, 5, 2, 3), EdgeRule.Reflect), s, x => x.Convolve(EdgeRule.Reflect, kernel, 5, 2, 3)));
        yield return ("DCT 3", new(Dct(3), s, x => Cosines(x, 3)));
        yield return ("wavelet 3", new(Wavelet(1, dimensions: 3), s, x => Haar(x, 3, 1)));
    }

    private static Cells Cosines(Cells x, int rank) => x with { Entries = Spectral.Naive.Dct(Batched(x, rank), x.Entries) };

    private static Cells Haar(Cells x, int rank, int levels) =>
        x with { Entries = Spectral.Naive.Wavelet(Batched(x, rank), x.Entries, [Math.Sqrt(0.5), Math.Sqrt(0.5)], levels) };

    private static Spectral.Shape Batched(Cells x, int rank) => new(Cells.Count(x.Shape[..^rank]), x.Shape[^rank..]);
}
