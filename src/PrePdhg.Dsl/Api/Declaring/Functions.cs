using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.CompilerServices;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>The function blocks. An indicator is zero on its set and +∞ elsewhere.</summary>
public static class Functions
{
    /// <summary>Σ |yᵢ|.</summary>
    public static ConvexFunction L1 { get; } = new(nameof(L1));

    /// <summary>½ Σ yᵢ², half the squared norm.</summary>
    public static ConvexFunction SquaredL2 { get; } = new(nameof(SquaredL2));

    /// <summary>√(Σ yᵢ²).</summary>
    public static ConvexFunction L2 { get; } = new(nameof(L2));

    /// <summary>max |yᵢ|.</summary>
    public static ConvexFunction MaxNorm { get; } = new(nameof(MaxNorm));

    /// <summary>The group (2,1) norm: the sum of the Euclidean norms along the first axis. After a gradient in two or three dimensions it is isotropic total variation.</summary>
    public static ConvexFunction L21 { get; } = new(nameof(L21));

    /// <summary>The indicator of y ≥ 0.</summary>
    public static ConvexFunction NonNegative { get; } = new(nameof(NonNegative));

    /// <summary>
    /// The sum of the Euclidean norms over the first two axes, the second being the channels. After <see cref="Operators.Gradient2D"/>
    /// it is total variation coupled across the channels of a colour image. Where no operator has put an axis in front, as after
    /// <see cref="Operators.Gradient1D"/>, the channels are the first axis and the norms run over that alone.
    /// </summary>
    /// <param name="channels">The length of the channel axis. In a generated solver it must be a constant.</param>
    public static ConvexFunction CoupledL21(int channels) => new(nameof(CoupledL21), Node.Literal(channels));

    /// <summary>⟨coefficients, y⟩.</summary>
    public static ConvexFunction Linear(Values coefficients) => new(nameof(Linear), coefficients.Node);

    /// <summary>The indicator of lower ≤ y ≤ upper. Bounds may be infinite.</summary>
    public static ConvexFunction Box(Values lower, Values upper) => new(nameof(Box), lower.Node, upper.Node);

    /// <summary>The indicator of y = target.</summary>
    public static ConvexFunction EqualTo(Values target) => new(nameof(EqualTo), target.Node);

    /// <summary>Σ h(yᵢ), where h(y) is y²/(2·width) up to |y| = width and |y| − width/2 beyond.</summary>
    public static ConvexFunction Huber(Values width) => new(nameof(Huber), width.Node);

    /// <summary>l1 · Σ |yᵢ| + (l2/2) Σ yᵢ².</summary>
    public static ConvexFunction ElasticNet(double l1, double l2) => new(nameof(ElasticNet), Node.Number(l1), Node.Number(l2));

    /// <summary>The Kullback–Leibler divergence Σ yᵢ − nᵢ + nᵢ log(nᵢ/yᵢ) on y ≥ 0, for counts n, with 0 log 0 = 0.</summary>
    public static ConvexFunction Poisson(Values counts) => new(nameof(Poisson), counts.Node);

    /// <summary>Σ max(0, 1 − labelᵢ yᵢ), for labels ±1.</summary>
    public static ConvexFunction Hinge(Values labels) => new(nameof(Hinge), labels.Node);

    /// <summary>Σ log(1 + exp(−labelᵢ yᵢ)), for labels ±1.</summary>
    public static ConvexFunction Logistic(Values labels) => new(nameof(Logistic), labels.Node);

    /// <summary>The indicator of ⟨normal, y⟩ ≤ offset.</summary>
    public static ConvexFunction HalfSpace(Values normal, double offset) => new(nameof(HalfSpace), normal.Node, Node.Number(offset));

    /// <summary>The indicator of By = target. Its prox is a linear solve.</summary>
    public static ConvexFunction AffineSet(LinearOperator b, Values target) => new(nameof(AffineSet), Given(b).Node, target.Node);

    /// <summary>½‖By − target‖² as one function, whose prox is a linear solve: by FFT, DCT, a cached factorisation or conjugate gradients.</summary>
    public static ConvexFunction LeastSquares(LinearOperator b, Values target) => new(nameof(LeastSquares), Given(b).Node, target.Node);

    /// <summary>The indicator of y ≥ 0 with Σ yᵢ = total.</summary>
    public static ConvexFunction Simplex(double total = 1) => new(nameof(Simplex), Node.Number(total));

    /// <summary>The indicator of Σ |yᵢ| ≤ radius.</summary>
    public static ConvexFunction L1Ball(double radius) => new(nameof(L1Ball), Node.Number(radius));

    /// <summary>The indicator of √(Σ yᵢ²) ≤ radius.</summary>
    public static ConvexFunction L2Ball(double radius) => new(nameof(L2Ball), Node.Number(radius));

    /// <summary>The indicator that every Euclidean norm along the first axis is at most radius.</summary>
    public static ConvexFunction GroupBall(double radius) => new(nameof(GroupBall), Node.Number(radius));

    /// <summary>Σ fₖ(y[k]): one function for each entry of the first axis, as after <see cref="Operators.Stack"/>.</summary>
    public static ConvexFunction Separable(params ConvexFunction[] parts) => new(nameof(Separable), Node.List(Given(parts).Select(part => Given(part).Node)));

    /// <summary>Σ h(yᵢ; parameterᵢ) for your own function h, which is fused like a built-in one.</summary>
    /// <typeparam name="TFunction">The function's formulas.</typeparam>
    /// <param name="parameter">A number or array that the formulas receive.</param>
    public static ConvexFunction Pointwise<TFunction>(Values parameter = default)
        where TFunction : IPointwiseFunction =>
        new(nameof(Pointwise), new Node(Node.LiteralKind) { Text = typeof(TFunction).Name, Payload = new PointwiseCode<TFunction>() }, parameter.Node);
}
