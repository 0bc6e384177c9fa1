using PrePdhg.Tests.Blocks;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Input;

public class BadDataTests
{
    private const int Count = 37;

    private static readonly Problem Start = Problem.Over(Count).F(SquaredL2);

    private static readonly (string Name, Func<Values, Term> Use)[] ArrayArguments =
    [
        ("center of Around", data => Identity >> L1.Around(data)),
        ("weight of a function", data => Identity >> (data * L1)),
        ("coefficients of Linear", data => Identity >> Linear(data)),
        ("target of EqualTo", data => Identity >> EqualTo(data)),
        ("width of Huber", data => Identity >> Huber(data)),
        ("counts of Poisson", data => Identity >> Poisson(data)),
        ("labels of Hinge", data => Identity >> Hinge(data)),
        ("labels of Logistic", data => Identity >> Logistic(data)),
        ("parameter of Pointwise", data => Identity >> Pointwise<Pinball>(data)),
        ("lower bound of Box", data => Identity >> Box(data, 9)),
        ("normal of HalfSpace", data => Identity >> HalfSpace(data, 1)),
        ("target of AffineSet", data => Identity >> AffineSet(Identity, data)),
        ("target of LeastSquares", data => Identity >> LeastSquares(Identity, data)),
        ("weights of Weights", data => Gradient1D >> Weights(data) >> L1),
        ("weights of Weights", data => Weights(data) >> Dct(1) >> L1),
        ("mask", data => Mask(data) >> SquaredL2),
    ];

    private static readonly (string Name, Func<double, Term> Use)[] Sizes =
    [
        ("weight", number => number * (Identity >> L1)),
        ("width of Huber", number => Identity >> Huber(number)),
        ("counts of Poisson", number => Identity >> Poisson(number)),
        ("l1 of ElasticNet", number => Identity >> ElasticNet(number, 1)),
        ("l2 of ElasticNet", number => Identity >> ElasticNet(1, number)),
        ("total of Simplex", number => Identity >> Simplex(number)),
        ("radius of L1Ball", number => Identity >> L1Ball(number)),
        ("radius of L2Ball", number => Identity >> L2Ball(number)),
        ("radius of GroupBall", number => Identity >> GroupBall(number)),
        ("spacing", number => Gradient(number) >> L1),
    ];

    [Theory]
    [InlineData(double.NaN, "NaN", 5)]
    [InlineData(double.PositiveInfinity, "Infinity", Count - 1)]
    public void ABadEntryIsNamedWithItsPlace(double entry, string text, int place)
    {
        double[] data = Ones(Count);
        data[place] = entry;
        Assert.All(ArrayArguments, each => Refusal.Names(Start.G(each.Use(data)), each.Name, text, $"[{place}]"));
        Refusal.Names(Start.G(Convolution(data) >> L1), "kernel", text, $"[{place}]");
        Refusal.Names(Start.G(Matrix(Shaped(data, 1, Count)) >> L1), "matrix", text, $"[0, {place}]");
    }

    [Fact]
    public void AWrongShapeIsNamedWithTheRightOne() =>
        Assert.All(ArrayArguments, each => Refusal.Names(Start.G(each.Use(Ones(Count - 1))), each.Name, "[36]", "[37]"));

    [Theory]
    [InlineData(-0.5, "-0.5")]
    [InlineData(double.NaN, "NaN")]
    [InlineData(double.PositiveInfinity, "Infinity")]
    public void ABadSizeIsNamed(double number, string text) =>
        Assert.All(Sizes, each => Refusal.Names(Start.G(each.Use(number)), each.Name, text));

    [Fact]
    public void EntriesOutsideTheirRangeAreNamed()
    {
        Refusal.Names(Start.G(Identity >> Huber(0)), "width", "positive");
        Refusal.Names(Start.G(Identity >> Hinge(new double[Count])), "labels", "−1 or 1");
        Refusal.Names(Start.G(Mask(0.5) >> L1), "mask", "0 or 1");
        Refusal.Names(Start.G(Identity >> HalfSpace(0, 1)), "normal", "zero");
        Refusal.Names(Start.G(Identity >> HalfSpace(1, double.NaN)), "offset", "NaN");
        Refusal.Names(Start.G(Identity >> Box(0, double.NegativeInfinity)), "upper", "-Infinity");
        Refusal.Names(Start.G((double.NaN * Identity) >> L1), "factor", "NaN");
        Refusal.Names(Start.G(Stencil((0, 1), (1, double.NaN)) >> L1), "tap", "NaN");
        Refusal.Names(Start.G(Sample([0, Count], Count) >> L1), "Index 37", "Sample");
        Refusal.Names(Start.G(Wavelet(-1, 1, 1) >> L1), "levels", "-1");
        Refusal.Names(Start.G(Wavelet(1, 5, 1) >> L1), "vanishingMoments", "5");
        Refusal.Names(Start.G(MatrixFree(new UserMatrix(Ones(Count), Count) { NormBound = -1 }) >> L1), "NormBound", "UserMatrix");
        Refusal.Names(Start.G(MatrixFree(new UserMatrix(Times(double.NaN, Ones(Count)), Count)) >> L1), "MatrixFree", "NaN");
        Refusal.Names(
            Start.G(MatrixFree(new UserMatrix(Ones(Count), Count) { AdjointEntries = Times(double.NaN, Ones(Count)) }) >> L1),
            "UserMatrix",
            "NaN");
        Refusal.Names(
            Start.G(MatrixFree(new UserMatrix(Ones(Count), Count) { AdjointEntries = Times(1.01, Ones(Count)) }) >> L1).Interpret<float>,
            "UserMatrix",
            "Checks.Adjoint");
        Refusal.Names(() => L1.Prox(Shaped([1]), 0), "step", "positive");
    }

    [Fact]
    public void AnEmptyDomainIsRefused()
    {
        Assert.All(
            [Box(1, 0), Box(0, 1) + Box(2, 3), EqualTo(-1) + NonNegative, EqualTo(1) + EqualTo(2)],
            set => Refusal.Names(Start.F(set), "lower bound", "upper bound"));
        Refusal.Names(Start.F(Poisson(1) + Box(-2, -1)), "Poisson", "no point");
        Refusal.Names(Start.F(AffineSet(Gradient1D, 1)), "target of AffineSet", "empty");
    }

    [Fact]
    public void SinglePrecisionRefusesWhatItCannotHold()
    {
        Term[] terms =
        [
            Identity >> L1.Around(1e39),
            Identity >> L1.Around(Times(1e39, Ones(Count))),
            Identity >> Huber(1e-60),
            Matrix(Shaped(Times(1e39, Ones(Count)), 1, Count)) >> L1,
            Matrix(SparseMatrix.FromTriplets(1, Count, [0], [0], [-1e39])) >> L1,
        ];
        Assert.All(terms, term => Refusal.Names(Start.G(term).Interpret<float>, "range of single precision"));
    }

    [Fact]
    public void NullAndEmptyArgumentsAreRefused()
    {
        Func<object>[] uses =
        [
            () => L1.Around((double[])null),
            () => L1.Around((System.Numerics.Tensors.Tensor<float>)null),
            () => L1 + null,
            () => 2 * (ConvexFunction)null,
            () => Identity >> (ConvexFunction)null, () => Identity + null,
            () => Separable(L1, null), () => Stack(null), () => Matrix((SparseMatrix)null),
            () => MatrixFree(null), () => AffineSet(null, 0), () => Start.G(null),
            () => Start.By(null), () => Start.Constraint(null, 0), () => Problem.Over((Variable)null),
            () => L1.ValueAt(null), () => Identity.Apply(null), () => Checks.Prox(null, 1), () => Checks.Adjoint(null, 1),
        ];
        Assert.All(uses, use => Assert.NotEmpty(Assert.Throws<ArgumentNullException>(use).ParamName));
        Refusal.Names(() => L1.Around(Array.Empty<double>()), "empty");
        Refusal.Names(() => Matrix(System.Numerics.Tensors.Tensor<double>.Empty), "matrix", "empty");
        Refusal.Names(() => Problem.Over(3, 0), "Axis 1", "length 0");
        Refusal.Names(Start.G(Sample([], Count) >> L1), "Sample", "empty");
        Refusal.Names(Start.G(Stack() >> L1), "Stack", "at least one");
        Refusal.Names(Start.F(Separable()), "Separable", "at least one");
    }

    private static double[] Ones(int count) => [.. Enumerable.Repeat(1.0, count)];
}
