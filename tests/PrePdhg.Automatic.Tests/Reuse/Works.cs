namespace PrePdhg.Automatic.Tests.Reuse;

/// <summary>One declaration for each way in which a solve keeps state. The seed changes the data and a weight.</summary>
internal static partial class Works
{
    public static TheoryData<string> Names =>
    [
        "impulses", "squares", "cut", "second order", "blur", "counts", "transport", "labels", "coils", "fixed steps", "lasso", "chain",
        "cycles", "views",
    ];

    public static Solver<double> Create(string name, int seed) => Make(name, seed, null);

    public static void Update(Solver<double> solver, string name, int seed) => Make(name, seed, solver);

    public static Tensor<double> Picture(int seed, params nint[] shape)
    {
        var random = new Random(seed);
        int width = (int)shape[^1];
        IEnumerable<int> places = Enumerable.Range(0, (int)shape.Aggregate((nint)1, (product, length) => product * length));
        return Tensor.Create(
            [.. places.Select(i => (0.5 * (((i / width / 23) + (i % width / 31)) % 2)) + (0.5 * random.NextDouble()))], shape);
    }

    [GenerateSolver, GenerateSolver<float>(Name = "ImpulsesSolverSingle")]
    public static Problem Impulses(Tensor<double> b, double weight) => Problem.Over(b.Lengths).F(weight * L1.Around(b)).G(Gradient2D >> L1);

    [GenerateSolver]
    public static Problem Boxed(double[] lower, double[] upper) => Problem.Over(lower.Length).F(Linear(1) + Box(lower, upper));

    // Every other declaration is interpreted, which has the same driver.
    private static Solver<double> Make(string name, int seed, Solver<double> solver)
    {
        double weight = 0.6 + (0.1 * seed);
        if (name == "impulses" && solver is null) return ImpulsesSolver(Picture(seed, 160, 200), weight);
        if (name == "impulses") UpdateImpulsesSolver(solver, Picture(seed, 160, 200), weight);
        else solver?.Update(Declare(name, Picture(seed, 24, 32), weight));
        return solver ?? Declare(name, Picture(seed, 24, 32), weight).Interpret();
    }

    private static Problem Declare(string name, Tensor<double> b, double weight)
    {
        Problem empty = Problem.Over(b.Lengths);
        Tensor<double> blur = Tensor.Create([.. Enumerable.Repeat(1.0 / 9, 9)], [3, 3]);
        double[] lines = [.. Enumerable.Range(0, 32).Select(k => k % 3 == 1 ? 0.0 : 1)];
        var scan = ScanGeometry.Parallel(24, [.. Enumerable.Range(0, 24).Select(view => 7.5 * view)], 32);
        Variable u = Variable.Over(24, 32), slope = Variable.Over(2, 24, 32);
        return name switch
        {
            "squares" => empty.F(weight * SquaredL2.Around(b)).G(Gradient2D >> L21),
            "cut" => empty.F(Linear(Tensor.Subtract<double>(b, 0.5)) + Box(0, 1))
                .G(Gradient2D >> Weights(Tensor.Multiply<double>(b, weight)) >> L1),
            "second order" => Problem.Over(u, slope)
                .F(u >> 9 * SquaredL2.Around(b))
                .G((u >> Gradient2D) - slope >> weight * L21)
                .G(slope >> SymmetrizedGradient2D >> L21),
            "blur" => empty.F(40 * weight * LeastSquares(Convolution(blur), b)).G(Gradient2D >> L21),
            "counts" => empty.F(NonNegative).G(Convolution(blur, EdgeRule.Reflect) >> 20 * Poisson(b)).G(Gradient2D >> weight * L21),
            "transport" => Problem.Over(2, 24, 32).F(weight * L21).Constraint(Divergence2D, Tensor.Subtract<double>(b, b.Average())),
            "labels" => Problem.Over(3, 8, 32).F(Linear(b.Reshape([3, 8, 32])) + GroupSimplex(3)).G(Gradient2D >> 0.2 * weight * L21),
            "coils" => Problem.OverComplex(24, 32).G(Fourier() >> Mask(lines) >> SquaredL2.Around(b)).G(Gradient2D >> 0.1 * weight * L21),
            "cycles" => empty.F(b * L1.Around(b)).G(Gradient2D >> weight * L21).M1(Metric.Multigrid),
            "views" => Problem.Over(24, 24).G(Projection(scan) >> SquaredL2.Around(b)).G(Gradient2D >> weight * L21),
            "fixed steps" => empty.F(weight * L1.Around(b)).G(Gradient2D >> L1).By(Method.Pdhg(0.05 * weight)),
            "lasso" => Problem.Over(32).F(0.01 * weight * L1).G(Matrix(Picture(0, 24, 32)) >> SquaredL2.Around(b.Take(24).ToArray())),
            _ => empty.F(weight * SquaredL2.Around(b)).G(Gradient1D >> L1),
        };
    }
}
