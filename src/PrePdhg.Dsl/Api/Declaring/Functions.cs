using System.Numerics.Tensors;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.CompilerServices;
using PrePdhg.Numerics.Arrays;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>The function blocks. An indicator is zero on its set and +∞ elsewhere.</summary>
public static class Functions
{
    /// <summary>Σ |yᵢ|, where |·| is the modulus of a complex entry.</summary>
    public static ConvexFunction L1 { get; } = new(new L1Block());

    /// <summary>½ Σ yᵢ², half the squared norm.</summary>
    public static ConvexFunction SquaredL2 { get; } = new(new SquaredL2Block());

    /// <summary>√(Σ yᵢ²).</summary>
    public static ConvexFunction L2 { get; } = ConvexFunction.Whole<L2Half>();

    /// <summary>max |yᵢ|.</summary>
    public static ConvexFunction MaxNorm { get; } = ConvexFunction.Whole<MaxNormHalf>();

    /// <summary>
    /// The group (2,1) norm: the sum of the Euclidean norms along the first axis.
    /// After a gradient in two or three dimensions it is isotropic total variation.
    /// </summary>
    public static ConvexFunction L21 { get; } = ConvexFunction.Whole<L21Half>();

    /// <summary>The sum of the singular values of the matrix whose rows are the entries of the first axis.</summary>
    public static ConvexFunction NuclearNorm { get; } = ConvexFunction.Whole<NuclearNormHalf>();

    /// <summary>The indicator of y ≥ 0.</summary>
    public static ConvexFunction NonNegative { get; } = new(new NonNegativeBlock());

    /// <summary>Σ exp yᵢ.</summary>
    public static ConvexFunction SumExp { get; } = new(new SumExpBlock());

    /// <summary>Σ yᵢ log yᵢ on y ≥ 0, with 0 log 0 = 0.</summary>
    public static ConvexFunction NegativeEntropy { get; } = new(new NegativeEntropyBlock());

    /// <summary>−Σ log yᵢ on y > 0.</summary>
    public static ConvexFunction LogBarrier { get; } = new(new LogBarrierBlock());

    /// <summary>The sum of log Σ exp yᵢ over the groups along the first axis. A vector is one group.</summary>
    public static ConvexFunction LogSumExp { get; } = ConvexFunction.Whole<LogSumExpHalf>();

    /// <summary>The indicator that in each group along the first axis, y₀ is at least the Euclidean norm of the rest.</summary>
    public static ConvexFunction SecondOrderCone { get; } = ConvexFunction.Whole<SecondOrderConeHalf>();

    /// <summary>The sum of −log det Y over the matrices on the last two axes, which must be symmetric and positive definite.</summary>
    public static ConvexFunction NegativeLogDet { get; } = ConvexFunction.Whole<NegativeLogDetHalf>();

    /// <summary>The indicator that the matrices on the last two axes are symmetric and positive semidefinite.</summary>
    public static ConvexFunction SemidefiniteCone { get; } = ConvexFunction.Whole<SemidefiniteConeHalf>();

    /// <summary>½ yᵀQy for a symmetric positive semidefinite Q. It takes any array with as many entries as Q has columns.</summary>
    public static ConvexFunction Quadratic(Tensor<double> q) => ConvexFunction.Whole<QuadraticHalf>(Node.Data(DataArray.Of(q)));

    /// <summary>The same for a Q given in single precision.</summary>
    public static ConvexFunction Quadratic(Tensor<float> q) => ConvexFunction.Whole<QuadraticHalf>(Node.Data(DataArray.Of(q)));

    /// <summary>The same for a Q given as an array.</summary>
    public static ConvexFunction Quadratic(double[,] q) => ConvexFunction.Whole<QuadraticHalf>(Node.Data(DataArray.OfGrid<double>(q)));

    /// <summary>The same for a sparse Q, with both its triangles.</summary>
    public static ConvexFunction Quadratic(SparseMatrix q) => ConvexFunction.Whole<QuadraticHalf>(Node.Data(Given(q)));

    /// <summary>The sum of the Euclidean norms of groups of any sizes.</summary>
    /// <param name="groups">The group of each entry in row-major order, as integers from 0.</param>
    public static ConvexFunction GroupNorms(ReadOnlySpan<int> groups) => ConvexFunction.Whole<GroupNormsHalf>(Node.Data(groups.ToArray()));

    /// <summary>The same with a weight for each group.</summary>
    public static ConvexFunction GroupNorms(ReadOnlySpan<int> groups, Values weights) =>
        ConvexFunction.Whole<GroupNormsHalf>(Node.Data(groups.ToArray()), weights.Node);

    /// <summary>
    /// Σ max(level · (targetᵢ − yᵢ), (1 − level) · (yᵢ − targetᵢ)), which a constant y minimises at that quantile of the targets.
    /// </summary>
    public static ConvexFunction QuantileLoss(Values level, Values targets) => new(new QuantileLossBlock(), level.Node, targets.Node);

    /// <summary>
    /// The sum of the Euclidean norms over the first two axes, the second being the channels. After <see cref="Operators.Gradient2D"/>
    /// it is total variation coupled across the channels of a colour image. Where no operator has put an axis in front, as after
    /// <see cref="Operators.Gradient1D"/>, the channels are the first axis and the norms run over that alone.
    /// </summary>
    /// <param name="channels">The length of the channel axis. In a generated solver it must be a constant.</param>
    public static ConvexFunction CoupledL21(int channels) => new(new CoupledL21Block(), Node.Literal(channels));

    /// <summary>⟨coefficients, y⟩.</summary>
    public static ConvexFunction Linear(Values coefficients) => new(new LinearBlock(), coefficients.Node);

    /// <summary>The indicator of lower ≤ y ≤ upper. Bounds may be infinite.</summary>
    public static ConvexFunction Box(Values lower, Values upper) => new(new BoxBlock(), lower.Node, upper.Node);

    /// <summary>The indicator of y = target.</summary>
    public static ConvexFunction EqualTo(Values target) => new(new EqualToBlock(), target.Node);

    /// <summary>Σ h(yᵢ), where h(y) is y²/(2·width) up to |y| = width and |y| − width/2 beyond.</summary>
    public static ConvexFunction Huber(Values width) => new(new HuberBlock(), width.Node);

    /// <summary>l1 · Σ |yᵢ| + (l2/2) Σ yᵢ².</summary>
    public static ConvexFunction ElasticNet(double l1, double l2) => new(new ElasticNetBlock(), Node.Number(l1), Node.Number(l2));

    /// <summary>The Kullback–Leibler divergence Σ yᵢ − nᵢ + nᵢ log(nᵢ/yᵢ) on y ≥ 0, for counts n, with 0 log 0 = 0.</summary>
    public static ConvexFunction Poisson(Values counts) => new(new PoissonBlock(), counts.Node);

    /// <summary>Σ max(0, 1 − labelᵢ yᵢ), for labels ±1.</summary>
    public static ConvexFunction Hinge(Values labels) => new(new HingeBlock(), labels.Node);

    /// <summary>Σ log(1 + exp(−labelᵢ yᵢ)), for labels ±1.</summary>
    public static ConvexFunction Logistic(Values labels) => ConvexFunction.Pointwise<LogisticLoss>(new LogisticBlock(), labels.Node);

    /// <summary>The indicator of ⟨normal, y⟩ ≤ offset.</summary>
    public static ConvexFunction HalfSpace(Values normal, double offset) =>
        ConvexFunction.Whole<HalfSpaceHalf>(normal.Node, Node.Number(offset));

    /// <summary>The indicator of By = target. Its prox is a linear solve.</summary>
    public static ConvexFunction AffineSet(LinearOperator b, Values target) =>
        ConvexFunction.Whole<AffineSetHalf>(Given(b).Node, target.Node);

    /// <summary>
    /// ½‖By − target‖² as one function, whose prox is a linear solve: by FFT, DCT, a cached factorisation or conjugate gradients.
    /// </summary>
    public static ConvexFunction LeastSquares(LinearOperator b, Values target) =>
        ConvexFunction.Whole<LeastSquaresHalf>(Given(b).Node, target.Node);

    /// <summary>
    /// The indicator of y ≥ 0 with Σ yᵢ = total, over the whole array. For a simplex at each point, use <see cref="GroupSimplex"/>.
    /// </summary>
    public static ConvexFunction Simplex(double total = 1) => ConvexFunction.Whole<SimplexHalf>(Node.Number(total));

    /// <summary>The indicator of Σ |yᵢ| ≤ radius.</summary>
    public static ConvexFunction L1Ball(double radius) => ConvexFunction.Whole<L1BallHalf>(Node.Number(radius));

    /// <summary>The indicator of √(Σ yᵢ²) ≤ radius.</summary>
    public static ConvexFunction L2Ball(double radius) => ConvexFunction.Whole<L2BallHalf>(Node.Number(radius));

    /// <summary>The indicator that every Euclidean norm along the first axis is at most radius.</summary>
    public static ConvexFunction GroupBall(double radius) => ConvexFunction.Whole<GroupBallHalf>(Node.Number(radius));

    /// <summary>
    /// The indicator that each vector along the first axis is not negative and sums to 1, as the shares of labels at a pixel do.
    /// </summary>
    /// <param name="labels">The length of that axis, or 0 for any. A constant of up to 12 fuses the function into the loops.</param>
    public static ConvexFunction GroupSimplex(int labels = 0) => ConvexFunction.Whole<GroupSimplexHalf>(Node.Literal(labels));

    /// <summary>
    /// The sum of <see cref="Huber"/> of each Euclidean norm along the first axis. After a gradient it is isotropic Huber total variation.
    /// </summary>
    public static ConvexFunction GroupHuber(double width) => ConvexFunction.Whole<GroupHuberHalf>(Node.Number(width));

    /// <summary>Your own function of a whole array. Without a conjugate, a solve with it stops on its residuals.</summary>
    public static ConvexFunction WholeArray(IWholeArrayFunction function) =>
        ConvexFunction.Whole<WholeArrayHalf>(Node.Data(Given(function)));

    /// <summary>Σ fₖ(y[k]): one function for each entry of the first axis, as after <see cref="Operators.Stack"/>.</summary>
    public static ConvexFunction Separable(params ConvexFunction[] parts) =>
        new(new SeparableBlock(), Node.List(Given(parts).Select(part => Given(part).Node)));

    /// <summary>Σ h(yᵢ; parameterᵢ) for your own function h, which is fused like a built-in one.</summary>
    /// <typeparam name="TFunction">The function's formulas.</typeparam>
    /// <param name="parameter">A number or array that the formulas receive.</param>
    public static ConvexFunction Pointwise<TFunction>(Values parameter = default)
        where TFunction : IPointwiseFunction =>
        ConvexFunction.Pointwise<TFunction>(
            new UserFunctionBlock(), new Node(Leaf.Literal) { Text = typeof(TFunction).Name }, parameter.Node);
}
