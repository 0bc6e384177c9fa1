using System.CommandLine;
using System.Numerics;
using PrePdhg.Cli.Options;
using PrePdhg.IO.Files;
using PrePdhg.Mpi;
using PrePdhg.Storing;

namespace PrePdhg.Cli.Running;

/// <summary>A run under mpirun: each rank reads, solves and writes its own slab.</summary>
internal sealed class Cluster(MpiWorld world) : IDisposable
{
    public const string Flag = "--distributed";

    private readonly MpiWorld world = world;
    private NpySlab? slab;

    public int Rank => world.Rank;

    public static Option<bool> Declared() =>
        Declare.Flag(Flag, "Under mpirun, share the solve between the ranks. Input and output are .npy.");

    public static Cluster Start()
    {
        try
        {
            return new Cluster(MpiWorld.Start());
        }
        catch (DllNotFoundException error)
        {
            // The launcher ends all ranks when one exits, and the first has yet to speak.
            if (MpiWorld.LaunchedRank > 0) Thread.Sleep(TimeSpan.FromSeconds(2));
            throw new InputException(error.Message);
        }
    }

    /// <summary>The mean over all slabs, or over the one array if there is no cluster.</summary>
    public static double Mean(Cluster? cluster, IEnumerable<double> values)
    {
        var mean = new SharedMean();
        foreach (double value in values) mean.Add(value);
        return Mean(cluster, mean);
    }

    public static double Mean(Cluster? cluster, SharedMean mean) => mean.Over(cluster?.world);

    /// <summary>Bad input on any rank becomes bad input on all.</summary>
    public TResult Together<TResult>(Func<TResult> work) => world.Together(() =>
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw new InvalidDataException(error.Message);
        }
    });

    /// <summary>The shape of an input, once the ranks have found that they see one file.</summary>
    public int[] ShapeOf(string path)
    {
        (int[] shape, string own) = Together(() => (NpySlab.ShapeOf(path), NpySlab.MarkOf(path)));
        string first = world.Broadcast(own);
        return Together(() => own == first
            ? shape
            : throw new InputException($"{path} is {own} here, and {first} on rank 0; all ranks must see the same file"));
    }

    /// <summary>Finds out before the solve whether every rank can write into the file that the first one starts.</summary>
    public void RequireShared(string path)
    {
        static void Look(string temporary)
        {
            if (!File.Exists(temporary)) throw new IOException("this rank does not see the directory of rank 0");
        }

        Share(path, start: _ => { }, fill: Look, commits: false);
    }

    public NumericArray Read(string path, int[] shape, int axis)
    {
        Slab own = world.SlabOf(shape[axis]);
        slab = new NpySlab(shape, axis, own.Start, own.Length);
        return slab.Read(path);
    }

    /// <summary>Says that the answer has the same slices along its first axis.</summary>
    public void CutAnswerAlongFirstAxis() => slab = slab! with { Shape = [slab.Shape[slab.Axis]], Axis = 0 };

    public Solver<T> Distribute<T>(Func<Solver<T>> create)
        where T : unmanaged, IFloatingPointIeee754<T> => world.Distribute(create, slab!.Axis);

    /// <summary>The file is replaced once every rank has written its part.</summary>
    public void Save(string path, NumericArray result)
    {
        int[] shape = [.. result.Lengths];
        shape[slab!.Axis] = slab.Shape[slab.Axis];
        NpySlab part = slab with { Shape = shape };
        Share(path, part.Create, temporary => part.Write(temporary, result.Values), commits: true);
    }

    public void Dispose() => world.Dispose();

    private void Share(string path, Action<Stream> start, Action<string> fill, bool commits)
    {
        void Step(bool isMine, Action action) => Together(() =>
        {
            if (isMine) AtomicFile.Report(path, action);
            return true;
        });

        Replacement? file = null;
        try
        {
            Step(Rank == 0, () => start((file = new Replacement(path, isShared: true)).Stream));
            string temporary = world.Broadcast(file?.Temporary ?? "");
            Step(isMine: true, () => fill(temporary));
            Step(Rank == 0 && commits, () => file!.Confirm());
            Step(Rank == 0 && commits, () => file!.Commit());
        }
        finally
        {
            file?.Dispose();
        }
    }
}
