namespace PrePdhg.Examples;

// Solves a small case of each problem of the toolbox, whose answer is known in closed form.
internal static class ToolboxAnswers
{
    public static bool Run()
    {
        bool[] results =
        [
            // Without returns, the weights of independent assets go as one over their variances.
            Check("portfolio", Toolbox.PortfolioSolver(Square(1, 0, 0, 3), [0, 0], aversion: 1), 0.75, 0.25),

            // The point of the unit disc that lies furthest against the costs.
            Check("cone", Toolbox.ConeProgramSolver([3, 4], Rows(2, 0, 0, 1, 0, 0, 1), Rows(1, -1, 0, 0)), -0.6, -0.8),

            // From 3, the full force is needed twice.
            Check("control", Toolbox.ControlSolver(Square(1), Square(1), [3], [1], r: 0.1, steps: 2), 3, 2, 1),

            // Each of two samples is its own class, and the weights solve w(1 + exp 2w) = 2/ridge.
            Check("multinomial", Toolbox.MultinomialSolver(Rows(1, 1, -1), Square(-1, 0, 0, -1), 4 / (1 + Math.E)), 0.5, -0.5),

            // The counts double with the feature.
            Check("Poisson", Toolbox.PoissonRegressionSolver(Rows(1, 0, 1, 2), [-3, -6, -12], ridge: 0), Math.Log(2)),

            // Each group of b shrinks by its weight.
            Check("group lasso", Toolbox.GroupLassoSolver(Square(1, 0, 0, 0, 1, 0, 0, 0, 1), [3, 1, 4], [0, 1, 0], [2.5, 2]), 1.5, 0, 2),

            // Neighbours that are out of order share their mean.
            Check("isotonic", Toolbox.IsotonicSolver([1, 4, 2, 5]), 1, 3, 3, 5),

            // Staying is three times as likely as moving.
            Check("transport", Toolbox.EntropicTransportSolver(Square(0, 1, 1, 0), [4, 4], [4, 4], 1 / Math.Log(3)), 3, 1, 1, 3),

            // The inverse of the covariance whose other entries have shrunk by the weight.
            Check("covariance", Toolbox.InverseCovarianceSolver(Square(2, 1.5, 1.5, 1), Square(0, 0.5, 0.5, 0)), 1, -1, -1, 2),
        ];
        return results.All(isRight => isRight);
    }

    private static Tensor<double> Rows(int width, params double[] entries) => Tensor.Create(entries, [entries.Length / width, width]);

    private static Tensor<double> Square(params double[] entries) => Rows((int)Math.Sqrt(entries.Length), entries);

    private static bool Check(string name, Solver<double> solver, params double[] expected)
    {
        Solution<double> s = solver.Solve(new SolveOptions { Tolerance = 1e-9 });
        Console.WriteLine($"{name}: {s}");
        bool isNear = s.X.Zip(expected).All(pair => Math.Abs(pair.First - pair.Second) < 1e-3);
        return s is { Status: SolveStatus.Solved, IsProven: true, Engine: SolverEngine.Generated } && isNear;
    }
}
