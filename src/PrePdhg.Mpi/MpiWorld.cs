using System.Numerics;
using PrePdhg.Distributed;
using PrePdhg.Mpi.Native;
using PrePdhg.Solving;

namespace PrePdhg.Mpi;

/// <summary>
/// The ranks of a job that mpirun started. Every rank makes the same calls in the same order, on this and on the solvers that it
/// distributes, from one thread at a time. Dispose of it last.
/// </summary>
public sealed class MpiWorld : IDisposable
{
    /// <summary>Slabs that begin at a multiple of this hold whole tiles, and need the least halo.</summary>
    private const int Alignment = 8;

    private readonly MpiLibrary library;
    private readonly MpiPeers peers;
    private bool isDisposed;

    private MpiWorld(MpiLibrary library)
    {
        this.library = library;
        peers = new MpiPeers(library);
    }

    /// <summary>
    /// The rank that the launcher gave this process, or 0. It needs no MPI, so it can pick the rank that reports a failure to start.
    /// </summary>
    internal static int LaunchedRank => Launcher.Rank;

    /// <summary>This process's number, from 0.</summary>
    public int Rank => peers.Rank;

    /// <summary>The number of ranks.</summary>
    public int Size => peers.Count;

    internal Peers Peers => isDisposed ? throw new ObjectDisposedException(nameof(MpiWorld)) : peers;

    /// <summary>Loads the MPI library that fits the launcher, or the one that the variable PREPDHG_MPI names, and joins the job.</summary>
    /// <exception cref="DllNotFoundException">There is no such library, or it does not join the launcher's ranks.</exception>
    /// <exception cref="InvalidOperationException">MPI has ended in this process, and cannot start again.</exception>
    public static MpiWorld Start() => new(MpiLibrary.Open());

    /// <summary>This rank's fair share of so many slices. Any other cut will do too, if the slabs follow the order of the ranks.</summary>
    /// <exception cref="ArgumentException">There are more ranks than slices.</exception>
    public Slab SlabOf(int slices)
    {
        if (slices < Size)
        {
            throw new ArgumentException($"There are {Size} ranks for {slices} slices. Start at most {slices}.", nameof(slices));
        }

        int unit = slices >= 4L * Alignment * Size ? Alignment : 1;
        int StartOf(int rank) => rank == Size ? slices : (int)Math.Round((double)slices * rank / Size / unit) * unit;
        return new Slab(StartOf(Rank), StartOf(Rank + 1) - StartOf(Rank));
    }

    /// <summary>
    /// Joins the solvers that all ranks create from their slabs, as in <c>world.Distribute(() => DenoiseSolver(slab, 1))</c>.
    /// Its solutions hold this rank's slab, with the status and evidence of the whole problem.
    /// </summary>
    /// <typeparam name="T">The precision.</typeparam>
    /// <param name="create">Calls a generated factory, on the calling thread.</param>
    /// <param name="axis">The axis of the first variable along which the slabs lie side by side.</param>
    /// <exception cref="ArgumentException">Some rank's data is not valid, or a block cannot be distributed. Every rank throws.</exception>
    public Solver<T> Distribute<T>(Func<Solver<T>> create, int axis = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(create);
        return new Split(Peers, axis).Create(create);
    }

    /// <summary>
    /// Runs work on every rank, such as reading its slab, and waits for all. If it throws on one rank, this throws on each.
    /// </summary>
    /// <typeparam name="TResult">What it gives.</typeparam>
    public TResult Together<TResult>(Func<TResult> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return Peers.Together(work);
    }

    /// <summary>The same for work that gives nothing.</summary>
    public void Together(Action work)
    {
        ArgumentNullException.ThrowIfNull(work);
        Peers.Together(work);
    }

    /// <summary>Waits for the other ranks and ends MPI. A rank that is still at work gets an exception that names this one.</summary>
    public void Dispose()
    {
        if (isDisposed) return;

        isDisposed = true;
        peers.Leave();
        library.Close();
    }

    /// <summary>Gives every rank the text of rank 0, such as the name of a file.</summary>
    internal string Broadcast(string text) => Peers.Broadcast(text);
}
