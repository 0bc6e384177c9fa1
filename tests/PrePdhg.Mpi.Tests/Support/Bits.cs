namespace PrePdhg.Mpi.Tests;

internal static class Bits
{
    /// <summary>Requires a rank's solution to be its part of the whole one, to the bit.</summary>
    public static void AssertPartOf(Solution<double> whole, Solution<double> part, Case problem, Slab slab)
    {
        Assert.Equal((whole.Status, whole.Iterations, whole.Objective), (part.Status, part.Iterations, part.Objective));

        // One process solves Poisson's equation by a transform along all axes, and slabs by an elimination along one.
        double rounding = problem.RepairsByPoisson ? 1e-12 : 0;
        Assert.Equal(whole.Bound, part.Bound, rounding * Math.Abs(whole.Objective));
        Assert.Equal(whole.Error, part.Error, rounding);
        foreach ((Tensor<double> all, Tensor<double> own) in whole.Variables.Concat(whole.Duals).Zip(part.Variables.Concat(part.Duals)))
        {
            Assert.Equal(problem.PartOf(all, slab), own.AsEnumerable());
        }
    }
}
