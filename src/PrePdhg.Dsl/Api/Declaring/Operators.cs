using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Blocks.Operators;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>What a difference does at the far edge of the grid.</summary>
public enum Edges
{
    /// <summary>It is zero there.</summary>
    Neumann,

    /// <summary>It wraps around to the near edge.</summary>
    Periodic,
}

/// <summary>The operator blocks. Grid operators act on the trailing axes; any axes before those are channels.</summary>
public static class Operators
{
    /// <summary>x itself.</summary>
    public static LinearOperator Identity { get; } = new(new IdentityBlock());

    /// <summary>Forward differences along the last axis, zero at the far edge. The shape stays the same.</summary>
    public static LinearOperator Gradient1D { get; } = new(new Gradient1DBlock());

    /// <summary>Forward differences down, then right, zero at the far edge, on a new first axis of length 2.</summary>
    public static LinearOperator Gradient2D { get; } = new(new Gradient2DBlock());

    /// <summary>Forward differences along the last three axes, zero at the far edge, on a new first axis of length 3.</summary>
    public static LinearOperator Gradient3D { get; } = new(new Gradient3DBlock());

    /// <summary>Minus the adjoint of <see cref="Gradient1D"/>.</summary>
    public static LinearOperator Divergence1D { get; } = new(new Divergence1DBlock());

    /// <summary>Minus the adjoint of <see cref="Gradient2D"/>.</summary>
    public static LinearOperator Divergence2D { get; } = new(new Divergence2DBlock());

    /// <summary>Minus the adjoint of <see cref="Gradient3D"/>.</summary>
    public static LinearOperator Divergence3D { get; } = new(new Divergence3DBlock());

    /// <summary>The divergence of the gradient in one dimension.</summary>
    public static LinearOperator Laplacian1D { get; } = new(new Laplacian1DBlock());

    /// <summary>The divergence of the gradient in two dimensions: the five-point stencil with Neumann edges.</summary>
    public static LinearOperator Laplacian2D { get; } = new(new Laplacian2DBlock());

    /// <summary>The divergence of the gradient in three dimensions.</summary>
    public static LinearOperator Laplacian3D { get; } = new(new Laplacian3DBlock());

    /// <summary>Takes a field w of shape [2, …] to (∂₁w₁, ∂₂w₂, (∂₂w₁ + ∂₁w₂)/√2) of shape [3, …], by forward differences.</summary>
    public static LinearOperator SymmetrizedGradient2D { get; } = new(new SymmetrizedGradientBlock());

    /// <summary>
    /// One free number that is added to every entry, as in <c>Matrix(a) + Intercept &gt;&gt; Logistic(labels)</c>.
    /// All uses in a problem share it, and it comes last in <see cref="Solution{T}.Variables"/>.
    /// </summary>
    public static LinearOperator Intercept { get; } = LinearOperator.Whole<InterceptHalf>();

    /// <summary>
    /// The real and imaginary parts of a complex array, on a new first axis. Its adjoint makes complex numbers of such parts.
    /// </summary>
    public static LinearOperator Parts { get; } = new(new PartsBlock());

    /// <summary><see cref="Gradient1D"/> with differences divided by the spacing.</summary>
    public static LinearOperator Gradient(double spacing, Edges edges = Edges.Neumann) => Spaced(new SpacedGradientBlock(), edges, spacing);

    /// <summary><see cref="Gradient2D"/> with a spacing for each axis.</summary>
    public static LinearOperator Gradient(double rowSpacing, double columnSpacing, Edges edges = Edges.Neumann) =>
        Spaced(new SpacedGradientBlock(), edges, rowSpacing, columnSpacing);

    /// <summary><see cref="Gradient3D"/> with a spacing for each axis.</summary>
    public static LinearOperator Gradient(double sliceSpacing, double rowSpacing, double columnSpacing, Edges edges = Edges.Neumann) =>
        Spaced(new SpacedGradientBlock(), edges, sliceSpacing, rowSpacing, columnSpacing);

    /// <summary>Minus the adjoint of <see cref="Gradient(double, Edges)"/>.</summary>
    public static LinearOperator Divergence(double spacing, Edges edges = Edges.Neumann) =>
        Spaced(new SpacedDivergenceBlock(), edges, spacing);

    /// <summary>Minus the adjoint of <see cref="Gradient(double, double, Edges)"/>.</summary>
    public static LinearOperator Divergence(double rowSpacing, double columnSpacing, Edges edges = Edges.Neumann) =>
        Spaced(new SpacedDivergenceBlock(), edges, rowSpacing, columnSpacing);

    /// <summary>Minus the adjoint of <see cref="Gradient(double, double, double, Edges)"/>.</summary>
    public static LinearOperator Divergence(double sliceSpacing, double rowSpacing, double columnSpacing, Edges edges = Edges.Neumann) =>
        Spaced(new SpacedDivergenceBlock(), edges, sliceSpacing, rowSpacing, columnSpacing);

    /// <summary>Multiplies each entry by its weight, which may be any real number.</summary>
    public static LinearOperator Weights(Values weights) => new(new WeightsBlock(), weights.Node);

    /// <summary>Multiplies each entry by its complex weight.</summary>
    public static LinearOperator ComplexWeights(Values weights) => LinearOperator.Whole<ComplexWeightsHalf>(weights.Node);

    /// <summary>The products of an image with each of the complex maps [coils, …], on a new first axis.</summary>
    public static LinearOperator Coils(Values maps) => LinearOperator.Whole<CoilsHalf>(maps.Node);

    /// <summary>The unitary discrete Fourier transform along the last one, two or three axes. Its output is complex.</summary>
    /// <param name="dimensions">How many trailing axes are transformed.</param>
    /// <param name="centered">
    /// Whether the origin and frequency zero lie at index length/2, rounded down: fftshift ∘ fft ∘ ifftshift.
    /// </param>
    public static LinearOperator Fourier(int dimensions = 2, bool centered = false) =>
        LinearOperator.Whole<FourierHalf>(Node.Data(dimensions), Node.Literal(centered ? 1 : 0));

    /// <summary>
    /// The centred unitary Fourier transform of the last one, two or three axes at any frequencies, as for radial or spiral samples.
    /// Its relative error is under 1e-6, and its adjoint is exact.
    /// </summary>
    /// <param name="trajectory">
    /// The frequencies in cycles over the grid, from −length/2 to length/2, with one entry for each axis on a first axis. Its other axes
    /// take the place of the grid's in the output.
    /// </param>
    /// <param name="lengths">Those of the grid.</param>
    public static LinearOperator NonUniformFourier(Values trajectory, ReadOnlySpan<nint> lengths) =>
        LinearOperator.Whole<NonUniformFourierHalf>(trajectory.Node, Shape(lengths));

    /// <summary>The sums along one axis, which the output lacks. A negative axis counts from the end.</summary>
    public static LinearOperator SumAlong(int axis) => LinearOperator.Whole<SumAlongHalf>(Node.Data(axis));

    /// <summary>
    /// A real matrix applied to every line along one axis, as when channels are mixed. A negative axis counts from the end.
    /// </summary>
    public static LinearOperator MatrixAlong(Values matrix, int axis) =>
        LinearOperator.Whole<MatrixAlongHalf>(matrix.Node, Node.Data(axis));

    /// <summary>The same for a sparse matrix.</summary>
    public static LinearOperator MatrixAlong(SparseMatrix matrix, int axis) =>
        LinearOperator.Whole<MatrixAlongHalf>(Node.Data(Given(matrix)), Node.Data(axis));

    /// <summary>The same for a complex matrix. Its output is complex.</summary>
    public static LinearOperator MatrixAlong(Tensor<Complex> matrix, int axis) =>
        LinearOperator.Whole<ComplexMatrixAlongHalf>(Node.Data(DataArray.OfComplex(matrix)), Node.Data(axis));

    /// <summary>The same for a complex matrix given as an array.</summary>
    public static LinearOperator MatrixAlong(Complex[,] matrix, int axis) =>
        LinearOperator.Whole<ComplexMatrixAlongHalf>(Node.Data(DataArray.OfComplex(matrix)), Node.Data(axis));

    /// <summary>The same entries in row-major order, in another shape.</summary>
    public static LinearOperator ReshapeTo(params ReadOnlySpan<nint> lengths) => LinearOperator.Whole<ReshapeToHalf>(Shape(lengths));

    /// <summary>A range of one axis, as in <c>SliceAlong(0, 1..)</c>. A negative axis counts from the end.</summary>
    public static LinearOperator SliceAlong(int axis, Range range) =>
        LinearOperator.Whole<SliceAlongHalf>(Node.Data(axis), Node.Data(SliceAlongHalf.NumbersOf(range)));

    /// <summary>y[i] = x[i − by] along one axis. With zero edges, an axis from −3 to −1 and a shift of up to 64, it is fused.</summary>
    /// <param name="axis">A negative one counts from the end. In a generated solver it must be a constant.</param>
    /// <param name="by">How far the entries move. It must be a constant too.</param>
    /// <param name="edges">What comes in from outside.</param>
    public static LinearOperator ShiftAlong(int axis, int by, EdgeRule edges = EdgeRule.Zero) => edges == EdgeRule.Unknown
        ? throw new ArgumentException("ShiftAlong cannot bring in unknown entries. Write SliceAlong.", nameof(edges))
        : LinearOperator.Whole<ShiftAlongHalf>(Node.Literal(axis), Node.Literal(by), Choice(edges));

    /// <summary>Swaps two axes, by default the last two. A negative axis counts from the end.</summary>
    public static LinearOperator TransposeAxes(int first = -2, int second = -1) =>
        LinearOperator.Whole<TransposeAxesHalf>(Node.Data(first), Node.Data(second));

    /// <summary>The outputs of several operators end to end along one axis. Their other axes must agree.</summary>
    public static LinearOperator ConcatenateAlong(int axis, params LinearOperator[] parts) =>
        LinearOperator.Whole<ConcatenateAlongHalf>(Node.Data(axis), Node.List(Given(parts).Select(part => Given(part).Node)));

    /// <summary>Repeats an array along the leading axes that it lacks and along its axes of length 1, until it has this shape.</summary>
    public static LinearOperator BroadcastTo(params ReadOnlySpan<nint> lengths) => LinearOperator.Whole<BroadcastToHalf>(Shape(lengths));

    /// <summary>
    /// x[to[e]] − x[from[e]] for each edge e of a graph. The nodes are the entries of the last axis, or else those of the whole array.
    /// </summary>
    public static LinearOperator EdgeDifferences(ReadOnlySpan<int> from, ReadOnlySpan<int> to, int nodes) =>
        from.Length == to.Length && !from.IsEmpty
            ? LinearOperator.Whole<EdgeDifferencesHalf>(Indices(from, nodes), Indices(to, nodes), Node.Data(nodes))
            : throw new ArgumentException(
                $"A graph needs at least one edge, and each needs two ends; there are {from.Length} and {to.Length}.", nameof(to));

    /// <summary>Keeps the entries where the mask is 1 and zeroes those where it is 0.</summary>
    public static LinearOperator Mask(Values mask) => new(new MaskBlock(), mask.Node);

    /// <summary>
    /// The vector of the entries at these row-major indices, which may repeat, out of an array of <paramref name="count"/> entries.
    /// </summary>
    public static LinearOperator Sample(ReadOnlySpan<int> indices, int count) =>
        LinearOperator.Whole<SampleHalf>(Node.Data(indices.ToArray()), Node.Data(count));

    /// <summary>y[j] = Σ weight · x[j + offset] along the last axis, and zero wherever a tap would leave the grid.</summary>
    /// <param name="taps">In a generated solver the offsets must be constants.</param>
    public static LinearOperator Stencil(params (int Offset, double Weight)[] taps) =>
        Taps(Given(taps).Select(tap => Tap(tap.Weight, tap.Offset)));

    /// <summary>y[i, j] = Σ weight · x[i + row, j + column], and zero wherever a tap would leave the grid.</summary>
    /// <param name="taps">In a generated solver the offsets must be constants.</param>
    public static LinearOperator Stencil(params (int Row, int Column, double Weight)[] taps) =>
        Taps(Given(taps).Select(tap => Tap(tap.Weight, tap.Row, tap.Column)));

    /// <summary>The same in three dimensions.</summary>
    /// <param name="taps">In a generated solver the offsets must be constants.</param>
    public static LinearOperator Stencil(params (int Slice, int Row, int Column, double Weight)[] taps) =>
        Taps(Given(taps).Select(tap => Tap(tap.Weight, tap.Slice, tap.Row, tap.Column)));

    /// <summary>
    /// The outputs of several operators, all of one shape, on a new first axis. Give outputs of unlike shapes a term each.
    /// </summary>
    public static LinearOperator Stack(params LinearOperator[] parts) =>
        new(new StackBlock(), Node.List(Given(parts).Select(part => Given(part).Node)));

    /// <summary>A dense matrix. It takes any array with as many entries as it has columns, in row-major order.</summary>
    public static LinearOperator Matrix(Tensor<double> matrix) => LinearOperator.Whole<MatrixHalf>(Node.Data(DataArray.Of(matrix)));

    /// <summary>A dense matrix given in single precision.</summary>
    public static LinearOperator Matrix(Tensor<float> matrix) => LinearOperator.Whole<MatrixHalf>(Node.Data(DataArray.Of(matrix)));

    /// <summary>A dense matrix given as an array.</summary>
    public static LinearOperator Matrix(double[,] matrix) => LinearOperator.Whole<MatrixHalf>(Node.Data(DataArray.OfGrid<double>(matrix)));

    /// <summary>A sparse matrix. It takes any array with as many entries as it has columns, in row-major order.</summary>
    public static LinearOperator Matrix(SparseMatrix matrix) => LinearOperator.Whole<MatrixHalf>(Node.Data(Given(matrix)));

    /// <summary>
    /// Periodic convolution along as many trailing axes as the kernel has, up to three.
    /// The kernel's origin is at index length/2, rounded down.
    /// </summary>
    public static LinearOperator Convolution(Values kernel) => LinearOperator.Whole<ConvolutionHalf>(kernel.Node);

    /// <summary>
    /// Convolution with a rule for the edges. With <see cref="EdgeRule.Unknown"/>, each axis of the output is shorter than the
    /// input's by the kernel's length less one.
    /// </summary>
    public static LinearOperator Convolution(Values kernel, EdgeRule edges) =>
        LinearOperator.Whole<ConvolutionHalf>(kernel.Node, Choice(edges));

    /// <summary>Adds <paramref name="width"/> entries on both sides of the last one, two or three axes.</summary>
    public static LinearOperator Pad(int width, EdgeRule edges = EdgeRule.Zero, int dimensions = 2) => edges == EdgeRule.Unknown
        ? throw new ArgumentException(
            "Pad cannot fill in unknown entries. Make the variable larger, and Crop it where the margin is not wanted.", nameof(edges))
        : LinearOperator.Whole<PadHalf>(AtLeast(0, width), Choice(edges), Node.Data(dimensions));

    /// <summary>Removes <paramref name="width"/> entries on both sides of the last one, two or three axes.</summary>
    public static LinearOperator Crop(int width, int dimensions = 2) =>
        LinearOperator.Whole<CropHalf>(AtLeast(0, width), Node.Data(dimensions));

    /// <summary>
    /// Keeps the entries 0, factor, 2·factor, … of the last one, two or three axes, without averaging.
    /// On its own, its adjoint makes those axes <paramref name="factor"/> times as long.
    /// </summary>
    public static LinearOperator Downsample(int factor, int dimensions = 2) =>
        LinearOperator.Whole<DownsampleHalf>(AtLeast(1, factor), Node.Data(dimensions));

    /// <summary>The integrals of an image, a stack of slices or a volume along the rays of a scan. It stores no matrix.</summary>
    public static LinearOperator Projection(ScanGeometry geometry) => LinearOperator.Whole<ProjectionHalf>(Node.Data(Given(geometry)));

    /// <summary>The orthonormal DCT-II along the last one, two or three axes.</summary>
    public static LinearOperator Dct(int dimensions = 2) => LinearOperator.Whole<DctHalf>(Node.Data(dimensions));

    /// <summary>An orthogonal periodic Daubechies wavelet transform along the last one, two or three axes, coarsest part first.</summary>
    /// <param name="levels">How often the coarse part is split.</param>
    /// <param name="vanishingMoments">From 1, which is Haar's wavelet, to 4.</param>
    /// <param name="dimensions">How many trailing axes are transformed.</param>
    public static LinearOperator Wavelet(int levels, int vanishingMoments = 1, int dimensions = 2) =>
        LinearOperator.Whole<WaveletHalf>(Node.Data(levels), Node.Data(vanishingMoments), Node.Data(dimensions));

    /// <summary>Your own operator. Test it with <see cref="Checks.Adjoint"/>.</summary>
    public static LinearOperator MatrixFree(IMatrixFreeOperator map) => LinearOperator.Whole<MatrixFreeHalf>(Node.Data(Given(map)));

    private static LinearOperator Spaced(DifferenceBlock block, Edges edges, params double[] spacing) =>
        new(block, [.. spacing.Select(step => Node.Number(step)), Choice(edges)]);

    private static LinearOperator Taps(IEnumerable<Node> taps) => new(new StencilBlock(), Node.List(taps));

    private static Node Tap(double weight, params int[] offsets) => Node.List([.. offsets.Select(Node.Literal), Node.Number(weight)]);
}
