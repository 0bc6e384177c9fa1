using PrePdhg.Algorithms;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Certificates;
using PrePdhg.Compiler.Methods;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Storing;

namespace PrePdhg.Solving;

/// <summary>Says which algorithm takes the next step of one solve. That depends on the work done, and never on a clock.</summary>
/// <param name="places">The algorithms, in the order of preference.</param>
/// <param name="primalDual">The one of them that runs in the engine.</param>
/// <param name="start">Gives the start, if no algorithm measures it truly.</param>
internal sealed class Turns(IAlgorithm?[] places, PrimalDualAlgorithm primalDual, Func<Candidate?> start)
{
    private readonly IAlgorithm[] algorithms = [.. places.OfType<IAlgorithm>()];
    private readonly HashSet<IAlgorithm> withoutRoom = [];
    private IAlgorithm? current;
    private IAlgorithm? leader;

    public IEnumerable<AlgorithmChoice> Choices => algorithms.SelectMany(algorithm => algorithm.Choices);

    public IEnumerable<MemoryUse> MemoryUses => algorithms.SelectMany(algorithm => algorithm.MemoryUses);

    public PrimalDualAlgorithm PrimalDual => primalDual;

    /// <summary>None if no algorithm can go on.</summary>
    public IAlgorithm? Next()
    {
        if (current?.Standing == Standing.Busy) return current;
        if (current?.Standing == Standing.AtLimitOfPrecision) return null;

        // Those that wait until they pay are asked first, since a leader claims every turn that it can use.
        Effort effort = leader?.Lead ?? default;
        IAlgorithm? next = FirstToClaim(effort, leads: false) ?? FirstToClaim(effort, leads: true);
        if (next is null || (next == current && next.Standing == Standing.Stalled)) return null;
        if (next.Lead is not null) leader = next;
        return current = next;
    }

    /// <summary>The best point of each algorithm, the running one's first, and then the start.</summary>
    public Candidate[] Finalists()
    {
        IEnumerable<Candidate?> kept = algorithms.Prepend(current).Select(algorithm => algorithm?.Kept);
        return [.. kept.Append(start()).OfType<Candidate>().Distinct()];
    }

    public void Persist(SolveState state)
    {
        current = Pass(current, state);
        leader = Pass(leader, state);
        foreach (IAlgorithm? algorithm in places) state.Section(algorithm is null ? null : algorithm.Persist);
    }

    private IAlgorithm? FirstToClaim(Effort effort, bool leads)
    {
        foreach (IAlgorithm algorithm in algorithms)
        {
            bool isLeader = algorithm.Lead is not null;
            if (isLeader != leads || withoutRoom.Contains(algorithm) || !algorithm.Claims(effort)) continue;
            if (FreeMemory.Has(algorithm.Bytes)) return algorithm;
            withoutRoom.Add(algorithm);
        }

        return null;
    }

    private IAlgorithm? Pass(IAlgorithm? algorithm, SolveState state) =>
        places.ElementAtOrDefault(state.Pass(algorithm is null ? -1 : Array.IndexOf(places, algorithm)));
}
