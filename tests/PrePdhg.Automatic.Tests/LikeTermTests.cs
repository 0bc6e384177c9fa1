using System.Numerics;

namespace PrePdhg.Automatic.Tests;

/// <summary>Terms whose number only the run time knows. A few are stacked in generated loops, and kept apart by the interpreter.</summary>
public sealed partial class LikeTermTests : IDisposable
{
    private static readonly SolveOptions Precise = new() { Tolerance = 1e-8 };

    private static readonly Dictionary<string, Func<int, Term>> Kinds = new()
    {
        ["weighted norms"] = k => Identity >> (1 + k) * L2.Around(Noise(k, 3, 4)) / 2,
        ["balls"] = k => Identity >> L2Ball(3 + k).Around(Noise(k, 3, 4)),
        ["half spaces"] = k => Identity >> HalfSpace(Noise(k, 3, 4), 0.1 * k),
        ["affine sets"] = k => Identity >> AffineSet(Matrix(Noise(k, 1, 12)), 0.1),
        ["matrices of unlike heights"] = k => Matrix(Noise(k, 1 + k, 12)) >> Huber(0.1 + k).Around(Noise(k, 1 + k)),
        ["gradients"] = k => (1 + k) * Gradient2D >> 0.1 * L21.Around(Noise(k, 2, 3, 4)),
        ["groups of unknown length"] = k => Weights(Noise(k, 3, 4)) >> 0.2 * k * L21,
        ["group parameters"] = k => Gradient2D >> GroupHuber(0.1 + k) + Linear(0.01 * k),
        ["balls of groups"] = k => Gradient2D >> GroupBall(0.5 + k).Around(0.1 * k),
        ["elastic nets"] = k => Identity >> ElasticNet(0.1 * k, 1 + k).Around(Noise(k, 4)),
        ["a box under a weight of zero"] = k => Identity >> (k * 1.0) * Box(-0.1 - k, 0.1 + k),
        ["missing data"] = k => Mask(new double[] { 1, 0, 1, 1 }) >> L1.Around(new[] { k, double.NaN, 0, 1 }),
        ["blurs"] = k => Convolution(Noise(k, 2, 2)) >> SquaredL2.Around(Noise(k, 3, 4)),
        ["stencils"] = k => Stencil((0, 1), (1, -0.5 * k)) >> 0.1 * MaxNorm,
        ["nuclear norms"] = k => Identity >> 0.2 * NuclearNorm.Around(Noise(k, 3, 4)),
        ["logistic losses"] = k => Identity >> Logistic(k % 2 == 0 ? 1 : -1),
        ["complex values"] = k => Fourier(2) >> (0.1 + k) * L1.Around(new Complex[] { new(k, 1), 0, new(0, -k), 1 }),
        ["complex norms"] = k => Fourier(2) >> (0.1 + k) * L2.Around(0.1 * k),
    };

    private readonly string file = Path.GetTempFileName();

    public static TheoryData<string> Names => [.. Kinds.Keys];

    [GenerateSolver, GenerateSolver<float>(Name = "MedianSingle")]
    private static Problem Median(double[][] points) => points.Aggregate(Problem.Over(2), (problem, point) => problem.G(L2.Around(point)));

    [GenerateSolver]
    private static Problem Fuse(double[][] frames, double[] trust, double lambda)
    {
        Problem problem = Problem.Over(frames[0].Length);
        for (int k = 0; k < frames.Length; k++)
        {
            problem = problem.G(trust[k] * SquaredL2.Around(frames[k]));
            if (k == 0) problem = problem.G(Gradient1D >> lambda * L1);
        }

        return problem;
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void StackedTermsHaveTheSolutionOfSeparateOnes(string kind)
    {
        Problem problem = Enumerable.Range(0, 3).Select(Kinds[kind]).Aggregate(Fitted(), (all, term) => all.G(term));
        Solution<double> apart = problem.Interpret().Solve(Precise);
        Solver<double> solver = Stacked(problem);
        Solution<double> stacked = solver.Solve(Precise);

        Assert.Single(solver.Problem.Plan.Model.Terms);
        Assert.Equal((SolveStatus.Solved, SolveStatus.Solved), (apart.Status, stacked.Status));
        Assert.Equal(apart.Objective, stacked.Objective, 1e-6 * Math.Abs(apart.Objective));
        Assert.InRange(stacked.Bound, double.NegativeInfinity, apart.Objective + (1e-7 * Math.Abs(apart.Objective)));
        Assert.Equal(apart.Duals.Select(z => z.Lengths.ToArray()), stacked.Duals.Select(z => z.Lengths.ToArray()));

        // Each engine finds the other's point and duals optimal.
        var glance = new SolveOptions { Tolerance = 1e-5, MaxIterations = 1 };
        Assert.Equal(
            apart.Objective,
            problem.Interpret().Solve(glance with { Start = Start.From(stacked) }).Objective,
            1e-3 * Math.Abs(apart.Objective));
        Assert.Equal(apart.Objective, solver.Solve(glance with { Start = Start.From(apart) }).Objective, 1e-3 * Math.Abs(apart.Objective));
    }

    [Fact]
    public void TermsOnSeveralVariablesAreStacked()
    {
        (Variable u, Variable v) = (Variable.Over(4), Variable.Over(4));
        Problem problem = Enumerable.Range(0, 3).Aggregate(
            Problem.Over(u, v).F(u >> SquaredL2).F(v >> SquaredL2),
            (all, k) => all.G(u - (v >> Weights(Noise(k, 4))) >> L1.Around(Noise(k + 5, 4))));

        Assert.Equal(problem.Interpret().Solve(Precise).Objective, Stacked(problem).Solve(Precise).Objective, 1e-6);
    }

    [Fact]
    public void StackedMatricesReachTheMatrixMethods()
    {
        Problem problem = Enumerable.Range(0, 40).Aggregate(
            Problem.Over(5),
            (all, k) => all.G(Matrix(Noise(k, 2, 5)) + Intercept >> L1.Around(Noise(k + 50, 2))));
        Solver<double> solver = problem.Interpret();

        Assert.Contains("interior-point", solver.Explain(), StringComparison.Ordinal);
        Assert.Equal(Stacked(problem, kinds: 0).Solve(Precise).Objective, solver.Solve(Precise).Objective, 1e-6);
    }

    // The unit vectors from the median to the points add up to zero, and each is its term's dual.
    [Theory]
    [InlineData(5, true)]
    [InlineData(31, false)]
    [InlineData(32, false)]
    [InlineData(10_000, false)]
    [InlineData(10_000, true)]
    public void TheGeometricMedianMeetsItsCondition(int count, bool isGenerated)
    {
        double[][] points = Points(count);
        Solution<double> s = (isGenerated ? MedianSolver(points) : Median(points).Interpret()).Solve(Precise);
        double[] x = [.. s.X];
        double[] Direction(double[] point) => [.. x.Zip(point, (a, b) => (a - b) / TensorPrimitives.Distance<double>(x, point))];

        Assert.Equal((SolveStatus.Solved, isGenerated), (s.Status, s.Engine == SolverEngine.Generated));
        Assert.Equal(points.Sum(point => TensorPrimitives.Distance<double>(x, point)), s.Objective, 1e-9 * count);
        Assert.All([0, 1], axis => Assert.Equal(0, points.Sum(point => Direction(point)[axis]), 1e-3 * count));
        Assert.Equal((count, count), (s.Duals.Count, s.Steps.Count));
        Assert.Equal(Direction(points[^1])[0], s.Duals[^1][0], 1e-2);
    }

    [Fact]
    public void SinglePrecisionAgrees() =>
        Assert.Equal(
            MedianSolver(Points(50)).Solve().Objective, MedianSingle(Points(50)).Solve(new() { Tolerance = 1e-4 }).Objective, 1e-2);

    [Fact]
    public void WorkGrowsLinearly()
    {
        static long Allocated(int count)
        {
            double[][] points = Points(count);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Median(points).Interpret().Solve(new() { Threads = 1, MaxIterations = 50 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(10_000), 0, Math.Min(11 * Allocated(1000), 200_000_000));
    }

    [Fact]
    public void DualsKeepTheDeclaredOrderAndAnUpdateMayChangeTheCount()
    {
        double[][] frames = [[0, 0, 4, 4], [1, 1, 3, 3], [2, 2, 2, 2]];
        Solver<double> solver = FuseSolver(frames[..1], [1], lambda: 0.5);
        UpdateFuseSolver(solver, frames, [1, 2, 1], lambda: 0.5);
        Solution<double> s = solver.Solve(Precise);

        // Each plateau of the weighted mean moves λ/8 towards the other.
        Assert.Equal([1.0625, 1.0625, 2.9375, 2.9375], s.X.Select(x => Math.Round(x, 4)));
        Assert.Equal(
            [1.0625, 0.5, 0.125, -0.9375],
            new[] { s.Duals[0][0], s.Duals[1].Max(), s.Duals[2][0], s.Duals[3][0] }.Select(z => Math.Round(z, 4)));
    }

    [Fact]
    public void AnErrorNamesTheTermThatHasIt()
    {
        double[][] points = Points(4);
        points[2] = [1, double.NaN];
        Assert.Contains("term 3,", Assert.Throws<ArgumentException>(() => MedianSolver(points)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void ACheckpointServesHoweverTheTermsAreStacked(bool isWrittenStacked, bool isReadStacked)
    {
        Solver<double> SolverOf(double[][] points, bool isStacked) => isStacked ? MedianSolver(points) : Median(points).Interpret();
        Solution<double> first = SolverOf(Points(6), isWrittenStacked).Solve(Precise with { Checkpoint = file });
        var resuming = new SolveOptions
        {
            Start = Start.FromCheckpoint(file),
            MaxIterations = isWrittenStacked == isReadStacked ? 100_000 : 0,
        };
        Solution<double> again = SolverOf(Points(6), isReadStacked).Solve(resuming);

        Assert.Equal(first.Objective, again.Objective, 1e-6);
        Assert.Equal(first.Duals[4][1], again.Duals[4][1], 1e-4);
        Assert.Throws<ArgumentException>(() => SolverOf([.. Points(5), [9, 9]], isReadStacked).Solve(resuming));
    }

    public void Dispose() => File.Delete(file);

    private static Problem Fitted() => Problem.Over(3, 4).F(SquaredL2.Around(2 * Noise(99, 3, 4)));

    private static Solver<double> Stacked(Problem problem, int kinds = 1) => new StackingKernel(problem, kinds).Bind(problem);

    private static double[][] Points(int count) => [.. Enumerable.Range(0, count).Select(k => Noise(k, 2).ToArray())];

    private static Tensor<double> Noise(int seed, params nint[] shape)
    {
        var random = new Random(seed * seed * 7919);
        return Tensor.Create(
            [.. Enumerable.Range(0, shape.Aggregate(1, (size, length) => size * (int)length)).Select(_ => random.NextDouble() - 0.3)],
            shape);
    }

    /// <summary>It asks for stacking, and has no loops that this library could run, so it is interpreted.</summary>
    private sealed class StackingKernel(Problem problem, int kinds) : CompilerServices.Kernel<double>
    {
        protected override string[] RepeatedTerms() => [.. Compiler.Model.Syntax.Repetition.CountTerms(problem.Node).Keys.Take(kinds)];

        protected override CompilerServices.Compiled Find(string signature, string method) => null;

        protected override CompilerServices.LoopBody<double> Edge(int body) => throw new NotSupportedException();

        protected override CompilerServices.LoopBody<double> Interior(int body) => throw new NotSupportedException();

        protected override CompilerServices.LoopBody<double> WideInterior(int body) => throw new NotSupportedException();
    }
}
