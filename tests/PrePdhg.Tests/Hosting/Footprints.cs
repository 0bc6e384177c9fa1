using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Hosting.Workloads;

namespace PrePdhg.Tests.Hosting;

/// <summary>What a solver is expected to take, what it holds after a solve, and the most that was alive, in bytes.</summary>
internal sealed record Footprint(double Estimated, double Held, double Peak);

/// <summary>
/// Measures the heap around some solves. That needs a process of its own: where other tests have run, what they left in pools and
/// caches is freed at any moment.
/// </summary>
internal static class Footprints
{
    private const int Side = 384;

    private static readonly Tensor<double> Kernel = Tensor.Create([0, 0.1, 0, 0.1, 0.6, 0.1, 0, 0.1, 0], [3, 3]);

    public static Dictionary<string, Func<Footprint>> OfSolvers { get; } = new()
    {
        ["a long signal"] = () => OfSolver(1 << 20, 2000, Noise, SignalSolver),
        ["denoising"] = () => OfPicture(512, DenoiseSolver),
        ["a lasso in single precision"] = () =>
            OfSolver(1000, 150, n => (A: Tensor.Create(Noise(4 * n * n), [n, 4 * n]), B: Noise(n)), data => LassoSolver(data.A, data.B)),
        ["deblurring"] = () => OfPicture(Side, (n, picture) => DeblurSolver(n, picture, Kernel)),
        ["tomography"] = () =>
            OfSolver(192, 32, n => (N: n, R: Projector(n, 45), B: Noise(45 * n)), data => TomographySolver(data.N, data.R, data.B)),
        ["TGV"] = () => OfPicture(192, TgvSolver),
        ["a constraint in the interpreter"] = () =>
            OfPicture(256, (n, picture) => Problem.Over(n, n).F(SquaredL2.Around(picture)).G(Gradient2D >> Box(-0.3, 0.3)).Interpret()),
        ["parallel MRI"] = () => OfProblem(24, 10, Sense),
    };

    /// <summary>Solvers whose methods give most of their memory back when a solve ends.</summary>
    public static Dictionary<string, Func<Footprint>> OfMatrixMethods { get; } = new()
    {
        ["a sparse linear program"] = () => OfProblem(12_000, 600, Covering),
        ["a dense linear program"] = () =>
            OfProblem(4000, 200, n => Problem.Over(n).F(Linear(Noise(n)) + Box(0, 1)).G(Matrix(Dense(n / 20, n)) >> Box(-0.2, 0.2))),
        ["a sparse lasso"] = () => OfProblem(10_000, 200, n => LassoOn(Matrix(Sparse(n, 5 * n, 50, reach: 5 * n, -0.5)), n, 5 * n, 0.4)),
        ["a turn of ADMM"] = OfAdmm,
        ["a tall lasso"] = () => OfProblem(6000, 400, n => LassoOn(Matrix(Dense(n, n / 20)), n, n / 20, 0.1)),
    };

    /// <summary>Solutions whose solver is gone. Each should hold its point and two duals.</summary>
    public static Dictionary<string, Func<Footprint>> OfSolutions { get; } = new()
    {
        ["generated"] = () => OfSolution(noisy => DenoiseSolver(Side, noisy)),
        ["interpreted"] = () => OfSolution(noisy => Denoise(Side, noisy).Interpret()),
    };

    public static Dictionary<string, Footprint> InAFreshProcess() =>
        JsonSerializer.Deserialize<Dictionary<string, Footprint>>(FreshProcess.Run(nameof(Footprints)));

    public static string MeasureAll() => JsonSerializer.Serialize(
        OfSolvers.Concat(OfMatrixMethods).Concat(OfSolutions).ToDictionary(each => each.Key, each => each.Value()));

    private static Footprint OfPicture(int side, Func<int, double[], Solver<double>> create) =>
        OfSolver(side, 32, n => (N: n, Picture: Noise(n * n)), data => create(data.N, data.Picture));

    private static Footprint OfProblem(int size, int smallSize, Func<int, Problem> declare) =>
        OfSolver(size, smallSize, declare, problem => problem.Interpret());

    // A scheme alone does not reach this tolerance soon. The turn has a line of its own in the explanation.
    private static Footprint OfAdmm()
    {
        static Problem Declare(int n) =>
            Problem.Over(n).F(L1).G(Matrix(Dense(2 * n, n)) >> GroupBall(0.215 * Math.Sqrt(2 * n)).Around(Noise(2 * n)));

        string turn = Regex.Match(Declare(520).Interpret().Explain(), ".* more if ADMM").Value;
        Footprint footprint = OfSolver(520, 60, Declare, problem => problem.Interpret(), tolerance: 1e-12);
        return footprint with { Estimated = footprint.Estimated + BytesIn(turn) };
    }

    private static Footprint OfSolver<TData, T>(
        int size, int smallSize, Func<int, TData> dataOf, Func<TData, Solver<T>> create, double tolerance = 1e-3)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // A small solve first builds the plan, which all solvers of a structure share.
        var options = new SolveOptions { Tolerance = tolerance, Threads = 2 };
        TData data = dataOf(size);
        Rehearse(() => create(dataOf(smallSize)), options);

        long before = GC.GetTotalMemory(true);
        using var watch = new HeapWatch();
        Solver<T> solver = create(data);
        Solution<T> solution = solver.Solve(options);
        double peak = watch.Stop() - before;
        double held = GC.GetTotalMemory(true) - before;

        Assert.Equal(SolveStatus.Solved, solution.Status);
        GC.KeepAlive(data);
        return new Footprint(BytesIn(solver.Explain()), held, peak);
    }

    private static Footprint OfSolution(Func<double[], Solver<double>> create)
    {
        double[] noisy = Noise(Side * Side);
        Solution<double> expected = SolveAndDrop(() => create(noisy), Steps(5));
        double[] duals = [.. expected.Duals[0]];

        long before = GC.GetTotalMemory(true);
        Solution<double> kept = SolveAndDrop(() => create(noisy), Steps(5));
        double held = GC.GetTotalMemory(true) - before;

        Assert.Equal(duals, kept.Duals[0].ToArray());
        GC.KeepAlive(expected);
        GC.KeepAlive(noisy);
        return new Footprint(3.0 * sizeof(double) * noisy.Length, held, held);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Solution<double> SolveAndDrop(Func<Solver<double>> create, SolveOptions options) => create().Solve(options);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Rehearse<T>(Func<Solver<T>> create, SolveOptions options)
        where T : unmanaged, IFloatingPointIeee754<T> => create().Solve(options);
}
