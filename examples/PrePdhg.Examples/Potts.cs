namespace PrePdhg.Examples;

// Splits a noisy picture into regions of known grey levels, however many there are. Each pixel shares itself among the labels.
internal static partial class Potts
{
    [GenerateSolver]
    private static Problem Label(Tensor<double> costs, double lambda) =>
        Problem.Over(costs.Lengths)
            .F(Linear(costs) + GroupSimplex())
            .G(Gradient2D >> lambda * L21);

    public static bool Run()
    {
        const int n = 128;
        double[] levels = [0.1, 0.3, 0.5, 0.7, 0.9];
        Tensor<double> truth = Scenes.Shapes(n, levels), noisy = Pictures.WithGaussianNoise(truth, 0.15);
        double[] costs = [.. levels.SelectMany(level => noisy.Select(pixel => (pixel - level) * (pixel - level)))];

        Solution<double> s = LabelSolver(Tensor.Create(costs, [levels.Length, n, n]), lambda: 0.03).Solve(new SolveOptions { Tolerance = 1e-4 });
        double[] shares = [.. s.X];
        double[] found = [.. Enumerable.Range(0, n * n).Select(i => levels[Enumerable.Range(0, levels.Length).MaxBy(k => shares[(k * n * n) + i])])];
        double[] nearest = [.. noisy.Select(pixel => levels.MinBy(level => Math.Abs(pixel - level)))];
        double Right(double[] labels) => labels.Zip(truth, (a, b) => a == b ? 1.0 : 0).Average();
        Console.WriteLine($"{s}\n{Right(found):P1} of the pixels have their true label, against {Right(nearest):P1} by the nearest level.");
        Gallery.Show("potts", n, noisy, found);
        return s.Status == SolveStatus.Solved && Right(found) > 0.98;
    }
}
