using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Distributed;

/// <summary>Gives a rank's own entries of some arrays their halos. The arrays lie end to end.</summary>
internal sealed class Widening(Partition partition)
{
    private double[] widened = [];
    private double[] result = [];

    public Partition Partition => partition;

    /// <summary>The arrays with their halos, until the next call. All ranks must make it.</summary>
    /// <param name="own">The rank's entries.</param>
    /// <param name="shapes">Those of the arrays, with their halos.</param>
    public double[] Widen(ReadOnlySpan<double> own, int[][] shapes)
    {
        int size = shapes.Sum(shape => Shapes.Size(shape));
        if (widened.Length < size) widened = GC.AllocateArray<double>(size, pinned: true);
        foreach ((int start, int length) in partition.RunsOf(partition.Own, shapes))
        {
            own[..length].CopyTo(widened.AsSpan(start));
            own = own[length..];
        }

        Parcel[] ParcelsOf(Traffic[] all) =>
        [
            .. from each in all
               from run in partition.RunsOf(each.Slices, shapes)
               select Parcel.Of(each.Rank, widened, run.Start, run.Length),
        ];

        (Traffic[] sent, Traffic[] received) = partition.HaloTraffic();
        partition.Peers.Exchange(ParcelsOf(sent), ParcelsOf(received));
        return widened;
    }

    /// <summary>Runs work that needs halos on arrays that have none.</summary>
    public void Run(Action<double[], double[]> work, (double[] Own, int[][] Shapes) input, (double[] Own, int[][] Shapes) output)
    {
        StopScope.PollTogether();
        int size = output.Shapes.Sum(shape => Shapes.Size(shape));
        if (result.Length < size) result = new double[size];
        work(Widen(input.Own, input.Shapes), result);
        partition.Narrow<double>(result, output.Shapes, output.Own);
    }
}
