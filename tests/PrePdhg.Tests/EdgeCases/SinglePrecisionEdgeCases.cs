using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Tests.EdgeCases;

/// <summary>Faults of single precision, in both engines.</summary>
public partial class SinglePrecisionEdgeCases
{
    [Theory]
    [InlineData(3)]
    [InlineData(101)]
    public void SumsAreKeptInDoublePrecision(int count)
    {
        float[] x = [4096, .. Enumerable.Repeat(1f, count - 1)];
        Assert.All([SquaresSolver(count), Squares(count).Interpret<float>()], solver =>
            Assert.Equal(16777216.0 + count - 1, 2 * solver.Solve(new SolveOptions { Start = Start.At(x), MaxIterations = 0 }).Objective));
    }

    // The iterates shrink by a constant factor, so without flushing some of these counts would end among the subnormals.
    [Fact]
    public void DecayingValuesLeaveNoSubnormals() => Assert.All([DecaySolver(), Decay().Interpret<float>()], solver =>
    {
        float[] start = [.. Enumerable.Range(0, 20).Select(i => MathF.Pow(-0.3f, i))];
        foreach (int iterations in new[] { 700, 850, 1000, 1500 })
        {
            Solution<float> solution =
                solver.Solve(new SolveOptions { Start = Start.At(start), Tolerance = 0, MaxIterations = iterations, Threads = 1 });
            Assert.Equal(iterations, solution.Iterations);
            Assert.All(
                solution.X.Concat(solution.Duals[0]),
                entry => Assert.True(Math.Abs(entry) < 1e-20 && !float.IsSubnormal(entry), $"{entry} after {iterations}"));
        }
    });

    [GenerateSolver<float>]
    private static Problem Squares(int count) => Problem.Over(count).F(SquaredL2).G(Identity >> (0 * L1)).By(Method.Pdhg(1));

    [GenerateSolver<float>]
    private static Problem Decay() => Problem.Over(20).F(SquaredL2).G(Gradient1D >> SquaredL2).By(Method.Pdhg(0.1));
}
