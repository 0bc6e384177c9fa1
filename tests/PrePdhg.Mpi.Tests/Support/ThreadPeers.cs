using System.Numerics.Tensors;
using PrePdhg.Distributed;

namespace PrePdhg.Mpi.Tests;

/// <summary>Ranks as threads of this process, so that slabs are tested where there is no MPI.</summary>
internal sealed class ThreadPeers(int rank, Barrier barrier, object[] posted) : Peers(rank, posted.Length)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static TResult[] Run<TResult>(int ranks, Func<Peers, TResult> work)
    {
        using var barrier = new Barrier(ranks);
        object[] posted = new object[ranks];
        TResult RunRank(int rank)
        {
            var peers = new ThreadPeers(rank, barrier, posted);
            try
            {
                return work(peers);
            }
            finally
            {
                peers.Leave();
            }
        }

        return Task.WhenAll(
            Enumerable.Range(0, ranks)
                .Select(rank => Task.Factory.StartNew(() => RunRank(rank), TaskCreationOptions.LongRunning))).GetAwaiter().GetResult();
    }

    protected override void AddUp(Span<long> values)
    {
        Post(values.ToArray());
        values.Clear();
        foreach (long[] part in posted.Cast<long[]>()) TensorPrimitives.Add<long>(values, part, values);
        Meet(barrier);
    }

    protected override unsafe void Transmit(IReadOnlyList<Parcel> sent, IReadOnlyList<Parcel> received)
    {
        Post(sent);
        foreach (IGrouping<int, Parcel> wanted in received.GroupBy(parcel => parcel.Rank))
        {
            Parcel[] offered = [.. ((IReadOnlyList<Parcel>)posted[wanted.Key]).Where(parcel => parcel.Rank == Rank)];
            Assert.Equal(wanted.Select(parcel => parcel.Bytes), offered.Select(parcel => parcel.Bytes));
            foreach ((Parcel from, Parcel to) in offered.Zip(wanted))
            {
                Buffer.MemoryCopy((void*)from.Address, (void*)to.Address, to.Bytes, from.Bytes);
            }
        }

        Meet(barrier);
    }

    private static void Meet(Barrier all) => Assert.True(all.SignalAndWait(Patience), "A rank is waiting for good.");

    private void Post(object item)
    {
        posted[Rank] = item;
        Meet(barrier);
    }
}
