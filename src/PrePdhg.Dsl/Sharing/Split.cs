using System.Numerics;
using PrePdhg.Binding;

namespace PrePdhg.Sharing;

/// <summary>Says that a solver's data is one rank's slab.</summary>
/// <param name="Peers">The ranks, whose slabs follow each other in their order.</param>
/// <param name="Axis">The axis of the first variable that is cut.</param>
internal sealed record Split(Peers Peers, int Axis)
{
    [ThreadStatic]
    private static Split? current;

    /// <summary>That of the solvers which this thread creates now. Generated factories take no such argument.</summary>
    public static Split? Current => current;

    public Solver<T> Create<T>(Func<Solver<T>> create)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        current = this;
        try
        {
            return Peers.Together(() => create() is { Problem.Bound.Partition: not null } solver
                ? solver
                : throw new InvalidOperationException("The function must create its solver itself, on the calling thread."));
        }
        finally
        {
            current = null;
        }
    }

    /// <summary>Ranks that stopped or started differently would part.</summary>
    public Solution<T> Solve<T>(SolveOptions? options, Func<Solution<T>> solve)
        where T : unmanaged, IFloatingPointIeee754<T> => Peers.Together(() =>
    {
        SolveOptions given = options ?? new();
        int start = given.Start is null ? 0 : given.Start == Start.Zero ? 1 : given.Start == Start.Data ? 2 : given.Start.CheckpointPath is null ? 3 : 4;
        double[] numbers =
        [
            given.Tolerance ?? -1, given.AbsoluteTolerance, given.MaxIterations, given.MeasureEvery ?? 0, given.Optimum ?? double.NaN,
            given.Average ? 1 : 0, given.KeepBest is { } keeps ? keeps ? 2 : 1 : 0, given.Checkpoint is null ? 0 : 1, start,
        ];

        RequireAgreement(Digest.Of(numbers), "options, apart from threads, time limits and listeners");
        return solve();
    });

    public void RequireAgreement(Digest digest, string what)
    {
        long[] all = Peers.Gather(unchecked((long)digest.Exact));
        int other = Array.FindIndex(all, each => each != all[0]);
        if (other >= 0) throw new ArgumentException($"Rank {other} differs from rank 0. All ranks need the same {what}.");
    }
}
