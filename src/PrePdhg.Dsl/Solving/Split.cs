using System.Globalization;
using System.Numerics;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Solving;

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
        RequireAgreement(DigestOf(options ?? new()), "options, apart from threads, time limits and listeners");
        return solve();
    });

    public void RequireAgreement(Digest digest, string what)
    {
        long[] all = Peers.Gather(unchecked((long)digest.Exact));
        int other = Array.FindIndex(all, each => each != all[0]);
        if (other >= 0) throw new ArgumentException($"Rank {other} differs from rank 0. All ranks need the same {what}.");
    }

    private static Digest DigestOf(SolveOptions options)
    {
        string start = options.Start switch
        {
            null => "default",
            { CheckpointPath: not null } => "checkpoint",
            var given when given == Start.Zero => "zero",
            var given when given == Start.Data => "data",
            { Variables.Length: var variables, Duals.Length: var duals } => $"{variables} variables, {duals} duals",
        };

        object?[] settings =
        [
            options.Tolerance,
            options.AbsoluteTolerance,
            options.MaxIterations,
            options.MeasureEvery,
            options.Optimum,
            options.Average,
            options.KeepBest,
            options.Checkpoint is null,
            start,
        ];

        return Digest.Of(string.Join(';', settings.Select(setting => Convert.ToString(setting, CultureInfo.InvariantCulture))));
    }
}
