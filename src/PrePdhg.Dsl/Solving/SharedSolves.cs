using System.Globalization;
using System.Numerics;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Solving;

/// <summary>Creates and runs solvers that ranks share.</summary>
internal static class SharedSolves
{
    [ThreadStatic]
    private static Split? current;

    /// <summary>That of the solvers which this thread creates now. Generated factories take no such argument.</summary>
    public static Split? Current => current;

    public static Solver<T> Create<T>(this Split split, Func<Solver<T>> create)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        current = split;
        try
        {
            return split.Peers.Together(() => create() is { Problem.Bound.Decomposition.HoldsWholeArrays: false } solver
                ? solver
                : throw new InvalidOperationException("The function must create its solver itself, on the calling thread."));
        }
        finally
        {
            current = null;
        }
    }

    /// <summary>Ranks that stopped or started differently would part.</summary>
    public static void RequireSameOptions(this Split split, SolveOptions options) =>
        split.RequireAgreement(DigestOf(options), "options, apart from threads, time limits and listeners");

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
