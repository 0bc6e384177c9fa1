namespace PrePdhg.Examples;

// A preconditioner of your own: Q = I + k²∇ᵀ∇, which is AᵀA for the two terms below, solved by tridiagonal elimination.
internal sealed class Tridiagonal(double k) : IMetricSolver
{
    public void Solve(ReadOnlySpan<double> residual, Span<double> result)
    {
        var ratios = new double[residual.Length];
        for (int i = 0; i < residual.Length; i++)
        {
            int neighbours = i == 0 || i == residual.Length - 1 ? 1 : 2;
            double pivot = 1 + (k * k * (neighbours - (i > 0 ? ratios[i - 1] : 0)));
            ratios[i] = k * k / pivot;
            result[i] = (residual[i] + (i > 0 ? k * k * result[i - 1] : 0)) / pivot;
        }

        for (int i = residual.Length - 2; i >= 0; i--) result[i] += ratios[i] * result[i + 1];
    }
}

internal static partial class OwnMetric
{
    private const double K = 1000;

    [GenerateSolver]
    private static Problem Baseline(double[] signal, bool isOwn) => isOwn
        ? Problem.Over(signal.Length).G(Huber(0.5).Around(signal)).G(K * Gradient1D >> SquaredL2).M1(Metric.FromSolver(new Tridiagonal(K)))
        : Problem.Over(signal.Length).F(Huber(0.5).Around(signal)).G(K * Gradient1D >> SquaredL2, Metric.Scalar);

    public static bool Run()
    {
        double[] signal = [.. Enumerable.Range(0, 20_000).Select(t => (t / 5000 % 2) + Math.Sin(t * t))];
        Solution<double> own = BaselineSolver(signal, isOwn: true).Solve();
        Solution<double> scalar = BaselineSolver(signal, isOwn: false).Solve();

        Console.WriteLine($"Own metric: {own.Status} in {own.Iterations} iterations. Scalar: {scalar.Status} in {scalar.Iterations}.");
        return own.Status == SolveStatus.Solved && own.Bound <= scalar.Objective && 100 * own.Iterations < scalar.Iterations;
    }
}
