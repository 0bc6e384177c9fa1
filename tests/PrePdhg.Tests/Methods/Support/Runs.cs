using System.Numerics.Tensors;

namespace PrePdhg.Tests.Methods;

internal static class Runs
{
    /// <summary>The last iterate after exactly this many iterations.</summary>
    public static Solution<double> After(this Problem problem, int iterations, Start? start = null) =>
        problem.Interpret()
            .Solve(new SolveOptions { MaxIterations = iterations, Tolerance = 0, Start = start, KeepBest = false, Threads = 1 });

    public static Solution<double> Solved(this Problem problem, double tolerance = 1e-8)
    {
        Solution<double> solution = problem.Interpret().Solve(new SolveOptions { Tolerance = tolerance, Threads = 1 });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        return solution;
    }

    /// <summary>The message with which the problem is refused.</summary>
    public static string Refusal(this Problem problem) => Assert.ThrowsAny<ArgumentException>(problem.Interpret).Message;

    public static double[] Flat(this IEnumerable<Tensor<double>> tensors) => [.. tensors.SelectMany(tensor => tensor)];
}
