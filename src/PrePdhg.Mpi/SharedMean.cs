using PrePdhg.Distributed;
using PrePdhg.Numerics;

namespace PrePdhg.Mpi;

/// <summary>The mean of the values of all ranks, to the bits that it has where there is no world and one process has them all.</summary>
internal sealed class SharedMean
{
    private CarefulSum sum;
    private long count;

    public void Add(double value)
    {
        sum.Add(value);
        count++;
    }

    public double Over(MpiWorld? world)
    {
        var ranks = new AllReduce(world?.Peers ?? Peers.Alone);
        return ranks.Sum(sum) / ranks.Sum(new CarefulSum(count, 0));
    }
}
