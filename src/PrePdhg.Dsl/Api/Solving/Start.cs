using System.Numerics;
using PrePdhg.Numerics.Arrays;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>Where a solve starts.</summary>
public sealed class Start
{
    private Start()
    {
    }

    /// <summary>x = 0 and z = 0.</summary>
    public static Start Zero { get; } = new();

    /// <summary>The point that f favours, such as the noisy image, and z = 0.</summary>
    public static Start Data { get; } = new();

    internal DataArray[] Variables { get; private init; } = [];

    internal DataArray[] Duals { get; private init; } = [];

    internal LearnedSteps? Steps { get; private init; }

    internal string? CheckpointPath { get; private init; }

    /// <summary>
    /// Goes on from a file that <see cref="SolveOptions.Checkpoint"/> named.
    /// With the same release, method and kind of processor, the solve ends
    /// with the bits of one that was never stopped. The solve reads the file, and refuses one that is damaged or of another problem.
    /// </summary>
    public static Start FromCheckpoint(string path) => new() { CheckpointPath = Given(path) };

    /// <summary>
    /// A warm start: the x, z and learned steps of a solution with the same shapes, from any solver, method or precision.
    /// </summary>
    public static Start From<T>(Solution<T> solution)
        where T : unmanaged, IFloatingPointIeee754<T> => new()
        {
            Variables = [.. Given(solution).Variables.Select(x => DataArray.Of(x))],
            Duals = [.. solution.Duals.Select(z => DataArray.Of(z))],
            Steps = solution.Learned,
        };

    /// <summary>This x, and z = 0.</summary>
    public static Start At(Values x) => new() { Variables = [x.Array] };

    /// <summary>One array for each variable, and one for each term in the order declared. With no duals, z = 0.</summary>
    public static Start At(IEnumerable<Values> variables, IEnumerable<Values> duals) =>
        new() { Variables = [.. Given(variables).Select(x => x.Array)], Duals = [.. Given(duals).Select(z => z.Array)] };

    internal static Start Of(DataArray[] variables, DataArray[] duals, LearnedSteps? steps) =>
        new() { Variables = variables, Duals = duals, Steps = steps };
}

/// <summary>The steps at the end of a solve. They mean something only to the scheme that learned them.</summary>
internal sealed record LearnedSteps(string Scheme, double[] Tau)
{
    /// <summary>Of a solve in which no method had a step. Each is the one that leaves a metric as it is.</summary>
    public static LearnedSteps None(int terms) => new("", [.. Enumerable.Repeat(1.0, Math.Max(terms, 1))]);
}
