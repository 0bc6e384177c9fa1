// Prints, for each function and method, which engine runs it and whether its iterates are the interpreter's.
using System.Numerics.Tensors;
using PrePdhg;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

double[] signal = [.. Enumerable.Range(0, 41).Select(i => 1.5 + Math.Sin(i * i))];
foreach (Kind kind in Enum.GetValues<Kind>()) Compare($"{kind}", Signals.PenaliseSolver(signal, kind), Signals.Penalise(signal, kind));

Method[] methods =
[
    Method.Pdhg(0.3), Method.DiagonalPdhg, Method.ChambollePock(0.3), Method.IPrePdhg(0.3), Method.ProvenIPrePdhg, Method.IPreAdmm(0.3),
    Method.Ipdha1(2), Method.Rpdha1(2), Method.Rpdha2(2), Method.Admm(0.5), Method.PeacemanRachford(0.5), Method.Pdfp(),
];
foreach ((int index, Method method) in methods.Index())
{
    Compare($"method {index}", Signals.DenoiseSolver(signal, method), Signals.Denoise(signal, method));
}

Tensor<double> picture = Tensor.Create(signal[..40], [5, 8]);
Tensor<double> kernel = Tensor.Create<double>([0.1, 0.2, 0.1, 0.2, 0.3, 0.1], [2, 3]);
foreach (Prior prior in Enum.GetValues<Prior>())
{
    Compare($"{prior}", Signals.DeblurSolver(picture, kernel, prior), Signals.Deblur(picture, kernel, prior));
}

static void Compare(string name, Solver<double> solver, Problem problem)
{
    var options = new SolveOptions { Tolerance = 0, MaxIterations = 7, KeepBest = false };
    Solution<double> actual = solver.Solve(options);
    Solution<double> expected = problem.Interpret().Solve(options);
    bool agrees = actual.X.Zip(expected.X).All(pair => Math.Abs(pair.First - pair.Second) < 1e-9);
    Console.WriteLine($"{name}: {actual.Engine}, {(agrees ? "agrees" : "differs")}");
}

enum Kind { Absolute, Squares, Huber, ElasticNet, Box, Hinge, Logistic, Poisson, Norm, Ball, Simplex, Groups, GroupHuber, GroupBall }

enum Prior { Variation, PositiveVariation, Sparsity, None }

static partial class Signals
{
    [GenerateSolver]
    public static Problem Deblur(Tensor<double> picture, Tensor<double> kernel, Prior prior)
    {
        Problem fit = Problem.Over(picture.Lengths).G(Convolution(kernel) >> SquaredL2.Around(picture));
        return prior switch
        {
            Prior.Variation => fit.G(Gradient2D >> 0.1 * L21),
            Prior.PositiveVariation => fit.F(NonNegative).G(Gradient2D >> 0.1 * L21),
            Prior.Sparsity => fit.F(0.1 * L1),
            _ => fit.F(Box(0, 2)),
        };
    }

    [GenerateSolver]
    public static Problem Denoise(double[] signal, Method method) =>
        Problem.Over(signal.Length).F(SquaredL2.Around(signal)).G(Gradient1D >> L1).By(method);

    [GenerateSolver]
    public static Problem Penalise(double[] signal, Kind kind) => kind switch
    {
        Kind.Absolute => OnBothSides(signal, L1.Around(signal)),
        Kind.Squares => OnBothSides(signal, SquaredL2.Around(signal)),
        Kind.Huber => OnBothSides(signal, Huber(0.5).Around(signal)),
        Kind.ElasticNet => OnBothSides(signal, ElasticNet(1, 2).Around(signal)),
        Kind.Box => OnBothSides(signal, Linear(signal) + Box(-1, 1)),
        Kind.Hinge => OnBothSides(signal, Hinge(1)),
        Kind.Logistic => OnBothSides(signal, Logistic(1)),
        Kind.Poisson => OnBothSides(signal, Poisson(signal)),
        Kind.Norm => OnBothSides(signal, L2.Around(signal)),
        Kind.Ball => OnBothSides(signal, L2Ball(20).Around(signal)),
        Kind.Simplex => OnBothSides(signal, Simplex()),
        Kind.Groups => OnGroups(signal, L21),
        Kind.GroupHuber => OnGroups(signal, GroupHuber(0.5)),
        _ => OnGroups(signal, GroupBall(2)),
    };

    // As f a function is compiled to its prox, and as g to that of its conjugate.
    private static Problem OnBothSides(double[] signal, ConvexFunction function) =>
        Problem.Over(signal.Length).F(function).G(Stencil((0, 0.5), (1, 0.5)) >> function);

    private static Problem OnGroups(double[] signal, ConvexFunction function) =>
        Problem.Over(signal.Length).F(SquaredL2.Around(signal)).G(Stack(Identity, Gradient1D) >> function);
}
