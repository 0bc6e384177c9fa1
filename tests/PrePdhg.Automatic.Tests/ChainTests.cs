namespace PrePdhg.Automatic.Tests;

/// <summary>Total variation along a line, with entries that are piecewise quadratic.</summary>
public sealed partial class ChainTests
{
    [Fact]
    public void RandomChainsMeetTheirOptimalityConditions()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var chain = new RandomChain(
                random, rows: random.Next(1, 3), length: random.Next(2, 60), random.NextDouble() < 0.5 ? 0 : 1, strength: 1);
            Solution<double> solution = chain.Problem.Interpret()
                .Solve(new SolveOptions { Tolerance = 0, MaxIterations = 1, KeepBest = false });
            Assert.InRange(chain.WorstViolation(solution), 0, 1e-10);
        }
    }

    // The strongest links tie more entries together than the first blocks hold.
    [Theory]
    [InlineData(1, 0.1)]
    [InlineData(1, 3000)]
    [InlineData(0, 2)]
    [InlineData(0, 300)]
    public void ALongSignalIsSolvedInOneStepWhateverTheThreads(double curvature, double strength)
    {
        var chain = new RandomChain(new Random(1), rows: 2, length: 30_011, curvature, strength) { IsTame = true };
        Solver<double> solver = chain.Solver;
        Solution<double> solution = solver.Solve(new SolveOptions { Tolerance = 1e-9, Threads = 3 });

        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap, 1), (solution.Status, solution.Rule, solution.Iterations));
        Assert.InRange(chain.WorstViolation(solution), 0, 1e-8 * Math.Max(strength, 1));
        Assert.Equal(solution.X.ToArray(), solver.Solve(new SolveOptions { Tolerance = 1e-9, Threads = 1 }).X.ToArray());
    }

    // Each half moves towards the other by λ over its length.
    [Fact]
    public void AStepShrinksByItsClosedFormInSinglePrecision()
    {
        Tensor<double> step = Samples.Of(1, 20_000, (_, j) => j < 15_000 ? 0 : 1);
        Solution<float> solution = SmoothSingle(step, 150).Solve();

        Assert.Equal((SolveStatus.Solved, 1), (solution.Status, solution.Iterations));
        Assert.Equal([0.01f, 0.97f], solution.X.Distinct());
    }

    [Fact]
    public void AChainWithoutALeastCostIsStillFoundUnbounded()
    {
        Problem falling = Problem.Over(1, 30).F(Linear(Samples.Of(1, 30, (_, j) => j == 7 ? 3 : 0))).G(Gradient1D >> L1);
        Assert.Equal(SolveStatus.Unbounded, falling.Interpret().Solve().Status);
    }

    [GenerateSolver<float>(Name = "SmoothSingle")]
    private static Problem Smooth(Tensor<double> b, double lambda) =>
        Problem.Over(b.Lengths).F(SquaredL2.Around(b)).G(Gradient1D >> lambda * L1);

    [GenerateSolver]
    private static Problem General(
        Tensor<double> curvature,
        Tensor<double> centre,
        Tensor<double> cost,
        Tensor<double> weight,
        Tensor<double> shift,
        Tensor<double> lower,
        Tensor<double> upper,
        Tensor<double> link) =>
        Problem.Over(centre.Lengths)
            .F((weight * L1.Around(shift)) + (curvature * SquaredL2.Around(centre)) + Linear(cost) + Box(lower, upper))
            .G(Gradient(RandomChain.Spacing) >> link * L1);

    /// <summary>Its numbers are few multiples of a quarter, or zero, so that ties and flat stretches are common.</summary>
    private sealed class RandomChain(Random random, int rows, int length, double curving, double strength)
    {
        public const double Spacing = 0.5;

        private readonly Tensor<double> curvature = Draw(random, rows, length, 0, curving);
        private readonly Tensor<double> centre = Draw(random, rows, length, -2, 2);
        private readonly Tensor<double> weight = Draw(random, rows, length, 0, 1);
        private readonly Tensor<double> shift = Draw(random, rows, length, -2, 2);
        private readonly Tensor<double> wildCost = Draw(random, rows, length, -1, 1);
        private readonly Tensor<double> wildLower = Draw(random, rows, length, -3, 0.5);
        private readonly Tensor<double> wildLink = Draw(random, rows, length, 0, strength);

        /// <summary>Whether no cost, bound or missing link cuts it into short parts.</summary>
        public bool IsTame { get; init; }

        public Problem Problem => General(curvature, centre, Cost, weight, shift, Lower, Upper, Link);

        public Solver<double> Solver => GeneralSolver(curvature, centre, Cost, weight, shift, Lower, Upper, Link);

        private Tensor<double> Cost => IsTame ? Same(0) : wildCost;

        private Tensor<double> Lower => IsTame ? Same(-3) : wildLower;

        private Tensor<double> Upper => Tensor.Add(Lower, IsTame ? 6 : 2.5);

        private Tensor<double> Link => IsTame ? Same(strength) : wildLink;

        /// <summary>How far x and z are from z ∈ ∂g(Ax) and −Aᵀz ∈ ∂f(x).</summary>
        public double WorstViolation(Solution<double> solution)
        {
            (Tensor<double> x, Tensor<double> z) = (solution.X, solution.Duals[0]);
            (Tensor<double> cost, Tensor<double> lower, Tensor<double> upper, Tensor<double> link) = (Cost, Lower, Upper, Link);
            double worst = 0;
            for (int i = 0; i < rows; i++)
            {
                for (int j = 0; j < length; j++)
                {
                    bool isLast = j == length - 1;
                    if (!isLast) worst = Math.Max(worst, Miss(z[i, j], link[i, j], x[i, j + 1] - x[i, j]));

                    double pull = ((isLast ? 0 : z[i, j]) - (j > 0 ? z[i, j - 1] : 0)) / Spacing;
                    double rest = pull - cost[i, j] - (curvature[i, j] * (x[i, j] - centre[i, j]));
                    double way = x[i, j] - shift[i, j];
                    bool isHeld = (x[i, j] == lower[i, j] && rest < Nearest(rest, weight[i, j], way))
                        || (x[i, j] == upper[i, j] && rest > Nearest(rest, weight[i, j], way));
                    worst = Math.Max(worst, isHeld ? 0 : Miss(rest, weight[i, j], way));
                    worst = Math.Max(worst, Math.Max(lower[i, j] - x[i, j], x[i, j] - upper[i, j]));
                }
            }

            return worst;
        }

        private static Tensor<double> Draw(Random random, int rows, int length, double least, double most) =>
            Samples.Of(rows, length, (_, _) => least + (0.25 * random.Next((int)(4 * (most - least)) + 1)));

        /// <summary>The subgradient of weight · |y| that is nearest to the slope.</summary>
        private static double Nearest(double slope, double weight, double y) =>
            Math.Abs(y) > 1e-12 ? Math.Sign(y) * weight : Math.Clamp(slope, -weight, weight);

        private static double Miss(double slope, double weight, double y) => Math.Abs(slope - Nearest(slope, weight, y));

        private Tensor<double> Same(double value) => Samples.Of(rows, length, (_, _) => value);
    }
}
