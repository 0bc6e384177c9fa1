using static PrePdhg.Functions;
using static PrePdhg.Tests.Blocks.Jet;

namespace PrePdhg.Tests.Blocks;

/// <summary>Every function block and the conjugates of most, each with its textbook formula, and every rule.</summary>
internal static class FunctionCatalogue
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[] Centre = [0.3, -0.7, 0.1, 0.9], Other = [-0.4, 0.2, 0.6, -0.1], Labels = [1, -1, -1, 1], Counts = [0, 2, 0.5, 1], Widths = [0.5, 1, 2, 0.1];
    private static readonly double[] Lower = [-Infinity, -0.5, 0.2, -Infinity], Upper = [0.4, Infinity, 1.5, Infinity], Masked = [1.5, 0];
    private static readonly double[] WideLower = [-Infinity, -1.8, -0.9, -Infinity], WideUpper = [0.8, Infinity, 1.6, Infinity];
    private static readonly double[,] Singular = { { 1, 2, 0, -1 }, { 2, 5, 1, -2 }, { 0, 1, 1, 0 }, { -1, -2, 0, 1 } };
    private static readonly LinearOperator TwoRows = Operators.Matrix(Numbers.Shaped([1, 2, 0, -1, 0, 1, 1, 3], 2, 4));

    public static Dictionary<string, Twin> Blocks { get; } = new()
    {
        ["GroupSimplex*"] = new(GroupSimplex().Conjugate, Ties.Groups) { Value = (u, i) => 0.5 * Max(u[i % 2], u[2 + (i % 2)]) },
        ["GroupHuber*"] = new(GroupHuber(1.5).Conjugate, Ties.Groups)
        {
            Value = (u, i) => 0.75 * u[i] * u[i],
            Miss = (u, i) => Max(0, Group(u, i) - 1),
        },
        ["GroupHuber"] = new(GroupHuber(1.5), Ties.Groups)
        {
            Value = (y, i) => 0.5 * (Group(y, i).Value <= 1.5 ? 1 / 3.0 * Group(y, i) * Group(y, i) : Group(y, i) - 0.75),
        },
        ["GroupSimplex"] = new(GroupSimplex(), Ties.Groups) { Miss = (y, i) => Abs(y[i % 2] + y[2 + (i % 2)] - 1) + Max(0, -y[i]) },
        ["NuclearNorm"] = Whole(NuclearNorm, value: y => Max(Norm(y[0] + y[3], y[1] - y[2]), Norm(y[0] - y[3], y[1] + y[2]))),
        ["WholeArray"] = Whole(
            WholeArray(new Spread()), value: y => Norm(Each(i => y[i] - (0.25 * Sum(k => y[k]))))) with
        { HasConjugate = false },
        ["L1"] = new(L1) { Value = (y, i) => Abs(y[i]) },
        ["SquaredL2"] = new(SquaredL2) { Value = (y, i) => 0.5 * y[i] * y[i] },
        ["NonNegative"] = new(NonNegative) { BoxMiss = (y, i) => Max(0, -y[i]) },
        ["Linear"] = new(Linear(Other)) { Value = (y, i) => Other[i] * y[i] },
        ["Box"] = new(Box(Lower, Upper)) { BoxMiss = (y, i) => Outside(y[i], Lower[i], Upper[i]) },
        ["EqualTo"] = new(EqualTo(Other)) { BoxMiss = (y, i) => Abs(y[i] - Other[i]) },
        ["Huber"] = new(Huber(Widths))
        {
            Value = (y, i) => Math.Abs(y[i].Value) <= Widths[i] ? 0.5 / Widths[i] * y[i] * y[i] : Abs(y[i]) - (Widths[i] / 2),
        },
        ["ElasticNet"] = new(ElasticNet(0.6, 1.7)) { Value = (y, i) => (0.6 * Abs(y[i])) + (0.85 * y[i] * y[i]) },
        ["Poisson"] = new(Poisson(Counts))
        {
            Value = (y, i) => y[i] - Counts[i] + (Counts[i] * (Log(Counts[i]) - Log(y[i]))),
            Miss = (y, i) => Max(0, -y[i]),
        },
        ["Hinge"] = new(Hinge(Labels)) { Value = (y, i) => Max(0, 1 - (Labels[i] * y[i])) },
        ["Logistic"] = new(Logistic(Labels)) { Value = (y, i) => Log(1 + Exp(-Labels[i] * y[i])) },
        ["Pointwise"] = new(Pointwise<Pinball>(0.3)) { Value = (y, i) => Max(0.3 * y[i], -0.7 * y[i]), HasConjugate = false },
        ["Pointwise barrier"] = new(Pointwise<Barrier>())
        {
            Value = (y, i) => (0.5 * y[i] * y[i]) - Log(y[i]),
            Miss = (y, i) => Max(0, -y[i]),
            HasConjugate = false,
        },
        ["PositivePart"] = new(NewBlocks.PositivePart) { Value = (y, i) => Max(0, y[i]) },
        ["TwiceAbsolute"] = new(NewBlocks.TwiceAbsolute) { Value = (y, i) => 2 * Abs(y[i]) },
        ["SquaredHinge"] = new(NewBlocks.SquaredHinge) { Value = (y, i) => 0.5 * Max(0, 1 - y[i]) * Max(0, 1 - y[i]) },
        ["Exponential"] = new(SumExp) { Value = (y, i) => Exp(y[i]) },
        ["Entropy"] = new(NegativeEntropy) { Value = (y, i) => Max(y[i], 0) * Log(y[i]), Miss = (y, i) => Max(0, -y[i]) },
        ["LogBarrier"] = new(LogBarrier) { Value = (y, i) => -Log(y[i]), Miss = (y, i) => Max(0, -y[i]) },
        ["QuantileLoss"] = new(QuantileLoss(0.3, Other)) { Value = (y, i) => Max(0.3 * (Other[i] - y[i]), 0.7 * (y[i] - Other[i])) },
        ["LogSumExp"] = new(LogSumExp, Ties.Groups) { Value = (y, i) => 0.5 * SoftMax(y[i % 2], y[2 + (i % 2)]) },
        ["LogSumExp*"] = new(LogSumExp.Conjugate, Ties.Whole)
        {
            Value = (u, i) => Max(u[i], 0) * Log(u[i]),
            Miss = (u, i) => Abs(u[i % 2] + u[2 + (i % 2)] - 1) + Max(0, -u[i]),
        },
        ["SecondOrderCone"] = new(SecondOrderCone, Ties.Groups) { Miss = (y, i) => Max(0, Abs(y[2 + (i % 2)]) - y[i % 2]) },
        ["GroupNorms"] = Whole(
            GroupNorms([2, 0, 2, 2], new[] { 0.5, 9, 1.5 }),
            value: y => (0.5 * Abs(y[1])) + (1.5 * Norm(y[0], y[2], y[3]))),
        ["Quadratic"] = Whole(Quadratic(Singular), value: y => (0.5 * Square(y[0] + (2 * y[1]) - y[3])) + (0.5 * Square(y[1] + y[2]))),
        ["SemidefiniteCone"] = Whole(SemidefiniteCone, miss: OutsideSemidefinite),
        ["NegativeLogDet"] = Whole(NegativeLogDet, value: y => -Log(Eigenvalue(y, 1)) - Log(Eigenvalue(y, -1)), miss: OutsideSemidefinite),
        ["WholeArray with a conjugate"] = Whole(WholeArray(new Length()), value: y => Norm(y)) with { HasConjugate = false },
        ["L21"] = new(L21, Ties.Groups) { Value = (y, i) => 0.5 * Group(y, i) },
        ["CoupledL21"] = new(CoupledL21(2), Ties.Groups) { Value = (y, i) => 0.5 * Group(y, i) },
        ["GroupBall"] = new(GroupBall(0.8), Ties.Groups) { Miss = (y, i) => Max(0, Group(y, i) - 0.8) },
        ["L2"] = Whole(L2, value: y => Norm(y)),
        ["MaxNorm"] = Whole(MaxNorm, value: y => Largest(i => Abs(y[i]))),
        ["L2Ball"] = Whole(L2Ball(1.2), miss: y => Norm(y) - 1.2),
        ["L1Ball"] = Whole(L1Ball(1.2), miss: y => Sum(i => Abs(y[i])) - 1.2),
        ["Simplex"] = Whole(Simplex(2), miss: y => Abs(Sum(i => y[i]) - 2) + Sum(i => Max(0, -y[i]))),
        ["HalfSpace"] = Whole(HalfSpace(Centre, -0.2), miss: y => Sum(i => Centre[i] * y[i]) + 0.2),
        ["AffineSet"] = Whole(AffineSet(TwoRows, new[] { 1.0, -2 }), miss: Residual),
        ["LeastSquares"] = Whole(
            LeastSquares(TwoRows, new[] { 1.0, -2 }), value: y => 0.5 * Residual(y) * Residual(y)) with
        { HasConjugate = false },
        ["L1*"] = new(L1.Conjugate) { Miss = (u, i) => Outside(u[i], -1, 1), IsPlain = false },
        ["SquaredL2*"] = new(SquaredL2.Conjugate) { Value = (u, i) => 0.5 * u[i] * u[i], IsPlain = false },
        ["Box*"] = new(Box(-0.5, 2).Conjugate) { Value = (u, i) => Max(-0.5 * u[i], 2 * u[i]), IsPlain = false },
        ["NonNegative*"] = new(NonNegative.Conjugate) { Miss = (u, i) => Max(0, u[i]), IsPlain = false },
        ["Huber*"] = new(Huber(Widths).Conjugate)
        {
            Value = (u, i) => 0.5 * Widths[i] * u[i] * u[i],
            Miss = (u, i) => Outside(u[i], -1, 1),
            IsPlain = false,
        },
        ["Poisson*"] = new(Poisson(Counts).Conjugate)
        {
            Value = (u, i) => -Counts[i] * Log(1 - u[i]),
            Miss = (u, i) => Max(0, u[i] - 1),
            IsPlain = false,
        },
        ["Hinge*"] = new(Hinge(Labels).Conjugate)
        {
            Value = (u, i) => Labels[i] * u[i],
            Miss = (u, i) => Outside(Labels[i] * u[i], -1, 0),
            IsPlain = false,
        },
        ["Logistic*"] = new(Logistic(Labels).Conjugate)
        {
            Value = (u, i) => Entropy(-Labels[i] * u[i]),
            Miss = (u, i) => Outside(Labels[i] * u[i], -1, 0),
            IsPlain = false,
        },
        ["L21*"] = new(L21.Conjugate, Ties.Groups) { Miss = (u, i) => Max(0, Group(u, i) - 1) },
        ["GroupBall*"] = new(GroupBall(0.8).Conjugate, Ties.Groups) { Value = (u, i) => 0.4 * Group(u, i) },
        ["MaxNorm*"] = Whole(MaxNorm.Conjugate, miss: u => Sum(i => Abs(u[i])) - 1),
        ["Simplex*"] = Whole(Simplex(2).Conjugate, value: u => 2 * Largest(i => u[i])),
    };

    /// <summary>The block alone, and under each rule and combination of rules that applies to it.</summary>
    public static IEnumerable<(string Name, Twin Twin)> Variants(string block)
    {
        Twin f = Blocks[block];
        yield return ("alone", f);
        yield return ("scaled", f.Times(2.5));
        yield return ("scaled by zero", f.Times(0));
        yield return ("shifted", f.Around(Centre));
        yield return ("plus linear", f.PlusLinear(Other));
        yield return ("plus quadratic", f.PlusQuadratic(0.8, Other));
        yield return ("plus zero quadratic", f.PlusQuadratic(0, Other));
        yield return ("combined", f.Around(Other)
            .PlusLinear(Centre)
            .Times(0.6)
            .PlusQuadratic(1.3, Centre)
            .Around(Centre)
            .PlusQuadratic(0.2, Other));
        yield return ("conjugated twice", f with { Block = f.Block.Conjugate.Conjugate });
        if (f.HasConjugate)
        {
            yield return ("conjugated around a scaling", f.Times(2) with
            {
                Block = (2 * f.Block.Conjugate.Around(0)).Conjugate,
                Value = Stretched(f.Times(2).Value),
                Miss = Stretched(f.Miss),
                BoxMiss = Stretched(f.BoxMiss),
            });
        }

        if (f.Ties == Ties.Whole) yield break;
        yield return ("weighted", f.Around(Centre).Times(Masked));
        if (f.Ties == Ties.Groups) yield break;
        yield return ("boxed", f.PlusBox(WideLower, WideUpper));
        yield return ("boxed and combined", f.PlusBox(WideLower, WideUpper)
            .PlusLinear(Other)
            .Around(Centre)
            .PlusQuadratic(0.5, Other)
            .Times(Masked));
        yield return ("separable", f.Above(Blocks["Huber"].Around(Centre)).PlusLinear(Other));
    }

    // The conjugate of 2f* is 2f(y/2).
    private static Share Stretched(Share share) => (y, i) => share(Each(k => 0.5 * y[k]), i);

    private static Jet Group(Jet[] y, int i) => Norm(y[i % 2], y[2 + (i % 2)]);

    private static Jet Square(Jet a) => a * a;

    private static Jet SoftMax(Jet a, Jet b) => Max(a, b) + Log(Exp(a - Max(a, b)) + Exp(b - Max(a, b)));

    private static Jet Eigenvalue(Jet[] y, int sign) => 0.5 * (y[0] + y[3] + (sign * Norm(y[0] - y[3], y[1] + y[2])));

    private static Jet OutsideSemidefinite(Jet[] y) => Abs(y[1] - y[2]) + Max(0, -Eigenvalue(y, -1));

    private static Jet Entropy(Jet t) => (Max(t, 0) * Log(t)) + (Max(1 - t, 0) * Log(1 - t));

    private static Jet Residual(Jet[] y) => Norm(y[0] + (2 * y[1]) - y[3] - 1, y[1] + y[2] + (3 * y[3]) + 2);

    private static Twin Whole(ConvexFunction block, Func<Jet[], Jet>? value = null, Func<Jet[], Jet>? miss = null) => new(block, Ties.Whole)
    {
        Value = (y, i) => i == 0 && value is not null ? value(y) : 0,
        Miss = (y, i) => i == 0 && miss is not null ? Max(0, miss(y)) : 0,
    };
}
