using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Mpi.Native;

/// <summary>The ranks of an MPI job, as the library's solvers talk to them.</summary>
internal sealed class MpiPeers : Peers
{
    /// <summary>MPI counts in 32 bits.</summary>
    private const int LongestMessage = 1 << 30;

    private readonly MpiLibrary library;

    public MpiPeers(MpiLibrary library)
        : base(library.Rank, library.Size)
    {
        this.library = library;

        // Ranks that the launcher has not bound to cores of their own divide them.
        Cores = Math.Max(Environment.ProcessorCount / CountAlike($"{Environment.MachineName} {Affinity()}"), 1);
        RanksOnNode = CountAlike(Environment.MachineName);
    }

    protected override void AddUp(Span<long> values) => library.Sum(values);

    protected override void Transmit(IReadOnlyList<Parcel> sent, IReadOnlyList<Parcel> received)
    {
        nint[] requests =
            [.. received.SelectMany(parcel => Begin(parcel, sends: false)), .. sent.SelectMany(parcel => Begin(parcel, sends: true))];
        Array.ForEach(requests, library.Wait);
    }

    private static string Affinity()
    {
        const string Status = "/proc/self/status";
        return File.Exists(Status)
            ? File.ReadLines(Status).FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal)) ?? ""
            : "";
    }

    private int CountAlike(string text)
    {
        long own = unchecked((long)Digest.Of(text).Exact);
        return Gather(own).Count(other => other == own);
    }

    private IEnumerable<nint> Begin(Parcel parcel, bool sends)
    {
        for (long done = 0; done < parcel.Bytes; done += LongestMessage)
        {
            yield return library.Begin(sends, parcel.Rank, parcel.Address + (nint)done, (int)Math.Min(LongestMessage, parcel.Bytes - done));
        }
    }
}
