namespace PrePdhg.Mpi.Tests;

internal static class Bits
{
    /// <summary>Requires a rank's solution to be its part of the whole one, to the bit.</summary>
    public static void AssertPartOf(Solution<double> whole, Solution<double> part, Case problem, Slab slab)
    {
        Assert.Equal((whole.Status, whole.Iterations, whole.Objective, whole.Bound, whole.Error), (part.Status, part.Iterations, part.Objective, part.Bound, part.Error));
        foreach ((Tensor<double> all, Tensor<double> own) in whole.Variables.Concat(whole.Duals).Zip(part.Variables.Concat(part.Duals)))
        {
            Assert.Equal(problem.PartOf(all, slab), own.AsEnumerable());
        }
    }
}
