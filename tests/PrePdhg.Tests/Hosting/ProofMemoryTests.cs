using System.Runtime.CompilerServices;
using static PrePdhg.Tests.Hosting.Workloads;

namespace PrePdhg.Tests.Hosting;

/// <summary>A problem whose iterations fit is never refused for its proof.</summary>
[Collection(nameof(Alone))]
public sealed class ProofMemoryTests
{
    private const int Side = 1200;

    [Theory]
    [InlineData(1.35, false)]
    [InlineData(2, true)]
    public void ASolveProvesWhatItHasRoomFor(double roomOverIterations, bool isProven)
    {
        double[] picture = Noise(Side * Side);
        HeapLimit.Run((long)(roomOverIterations * BytesOfIterations(picture)), () =>
        {
            Solution<double> solution = TgvSolver(Side, picture).Solve(new SolveOptions { Tolerance = 2e-2 });
            Assert.Equal((SolveStatus.Solved, isProven), (solution.Status, solution.IsProven));
            Assert.Equal(!isProven, solution.Warnings.Any(warning => warning.Contains("not free", StringComparison.Ordinal)));
        });
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double BytesOfIterations(double[] picture)
    {
        Solver<double> solver = TgvSolver(Side, picture);
        return solver.Problem.BytesFor(solver.Setup.FirstScheme, []);
    }
}
