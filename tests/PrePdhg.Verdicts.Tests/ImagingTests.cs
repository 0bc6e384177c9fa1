using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Problems that are too large to factor: their repaired bounds, and the changes that must not move them.</summary>
public partial class ImagingTests
{
    private const int Side = 64;

    private static readonly Tensor<double> Kernel = Tensor.Create([.. Numbers(1, 2, 1, 2, 4, 2, 1, 2, 1).Select(tap => tap / 16)], [3, 3]);
    private static readonly Tensor<double> Clean = Tensor.Create(Picture(Side), [Side, Side]);
    private static readonly double[] Blurred = Noisy(Convolution(Kernel).Apply(Clean), 0.02);
    private static readonly SparseMatrix Projector =
        Projectors.ParallelBeam(Side, [.. Enumerable.Range(0, 20).Select(view => 9.0 * view)], 91);

    private static readonly Dictionary<string, Func<Solver<double>>> Unbounded = new()
    {
        ["deblurring"] = () => DeblurSolver(Blurred),
        ["CT"] = () => ReconstructSolver(Noisy(Matrix(Projector).Apply(Clean), 0.5)),
        ["TGV"] = () => TgvSolver(Noisy(Clean, 0.2)),
    };

    public static TheoryData<string> Names => [.. Unbounded.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ARepairedBoundEndsTheSolveSoonAfterItIsAccurate(string name)
    {
        const double Tolerance = 1e-4;
        var objectives = new List<double>();
        Solver<double> solver = Unbounded[name]();
        solver.Solve(new SolveOptions
        {
            Tolerance = 0,
            MaxIterations = 3000,
            MeasureEvery = 1,
            Progress = new Listener(progress => objectives.Add(progress.Objective)),
        });
        double least = objectives.Min();

        Solution<double> solution = solver.Solve(new SolveOptions { Tolerance = Tolerance });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.InRange(solution.Bound, solution.Objective * (1 - (10 * Tolerance)), least);
        Assert.InRange(solution.Iterations, 1, 3 * objectives.FindIndex(objective => objective <= least * (1 + Tolerance)));
    }

    [Fact]
    public void DeblurringInSinglePrecisionTakesAboutAsLongAsInDouble()
    {
        Solution<double> wide = DeblurSolver(Blurred).Solve(new SolveOptions { Tolerance = 1e-4 });
        Solution<float> narrow = DeblurSingle(Blurred).Solve();
        Assert.Equal(SolveStatus.Solved, narrow.Status);
        Assert.InRange(narrow.Iterations, 1, 1.5 * wide.Iterations);
        Assert.Equal(wide.Objective, narrow.Objective, 2e-4 * wide.Objective);
        Assert.InRange(narrow.Bound, 0.999 * wide.Objective, wide.Objective);
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(-1e6)]
    public void AnOffsetMovesNeitherTheAnswerNorTheCount(double offset)
    {
        var options = new SolveOptions { Tolerance = 1e-4 };
        double[] noisy = Noisy(Clean, 0.2);
        foreach (Func<double[], Solver<double>> create in new Func<double[], Solver<double>>[]
        {
            DeblurSolver,
            TgvSolver,
            data => InpaintSolver(data, Mask(0)),
        })
        {
            Solution<double> plain = create(noisy).Solve(options);
            Solution<double> shifted = create([.. noisy.Select(value => value + offset)]).Solve(options);
            Assert.Equal(SolveStatus.Solved, shifted.Status);
            Assert.Equal(plain.Objective, shifted.Objective, 3e-4 * plain.Objective);
            Assert.InRange(shifted.Iterations, 1, 2 * plain.Iterations);
        }
    }

    [Fact]
    public void WhatLiesUnderAMaskChangesNoBit()
    {
        double[] mask = Mask(5);
        Solution<double> Solve(double fill) =>
            InpaintSolver([.. Clean.Zip(mask, (value, weight) => weight > 0 ? value : fill)], mask).Solve();
        Solution<double> zeroed = Solve(0);
        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap), (zeroed.Status, zeroed.Rule));
        Assert.Equal(zeroed.X.ToArray(), Solve(9.97e36).X.ToArray());
    }

    [Fact]
    public void ABlankPictureIsItsOwnAnswer()
    {
        double[] blank = [.. Clean.Select(_ => 0.3)];
        Assert.Equal(SolveStatus.Solved, DeblurSolver(blank).Solve().Status);
        Assert.Equal(SolveStatus.Solved, DeblurSingle(blank).Solve().Status);
        Assert.Equal(SolveStatus.Solved, TgvSolver(blank).Solve().Status);
    }

    [Fact]
    public void ARegressionWithManyColumnsGetsABound()
    {
        const int Height = 900, Width = 600;
        Tensor<double> a = Tensor.Create(Noisy(new double[Height * Width], 1), [Height, Width]);
        double[] b = [.. Enumerable.Range(0, Height).Select(i => Math.Sin(i))];
        Solution<double> solution = Problem.Over(Width).G(Matrix(a) >> SquaredL2.Around(b)).Interpret().Solve();
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.InRange(solution.Bound, solution.Objective * (1 - 1e-5), solution.Objective);
    }

    private static double[] Mask(int period) =>
        [.. Enumerable.Range(0, Side * Side).Select(index => period > 0 && index % period == 0 ? 0.0 : 1)];

    [GenerateSolver, GenerateSolver<float>(Name = "DeblurSingle")]
    private static Problem Deblur(double[] blurred) =>
        Problem.Over(Side, Side).F(500 * LeastSquares(Convolution(Kernel), blurred)).G(Gradient2D >> L21);

    [GenerateSolver]
    private static Problem Reconstruct(double[] sinogram) =>
        Problem.Over(Side, Side).G(Matrix(Projector) >> SquaredL2.Around(sinogram)).G(Gradient2D >> L1);

    [GenerateSolver]
    private static Problem Inpaint(double[] data, double[] mask) =>
        Problem.Over(Side, Side).F(mask * SquaredL2.Around(data)).G(Gradient2D >> 0.1 * L1);

    [GenerateSolver]
    private static Problem Tgv(double[] noisy)
    {
        Variable u = Variable.Over(Side, Side), slope = Variable.Over(2, Side, Side);
        return Problem.Over(u, slope)
            .F(u >> SquaredL2.Around(noisy))
            .G((u >> Gradient2D) - slope >> 0.08 * L21)
            .G(slope >> SymmetrizedGradient2D >> 0.16 * L21);
    }

    private sealed class Listener(Action<SolveProgress> hear) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => hear(value);
    }
}
