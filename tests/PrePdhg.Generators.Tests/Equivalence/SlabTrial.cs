using System.Numerics;
using System.Reflection;
using System.Text.RegularExpressions;
using PrePdhg.Distributed;
using PrePdhg.Mpi.Tests;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Solving;

namespace PrePdhg.Generators.Tests;

/// <summary>Holds one random problem on uneven slabs to itself on one rank, and to the ordinary solver.</summary>
internal sealed class SlabTrial(Assembly assembly, int seed)
{
    private const double Tolerance = 1e-3;

    private static readonly SolveOptions Options = new() { Tolerance = Tolerance, MaxIterations = 300, Threads = 1 };

    private readonly RandomProblem problem = new(seed, isForSlabs: true);

    public enum Agreement
    {
        /// <summary>It has no solver, or slabs refuse it.</summary>
        None,

        /// <summary>The ordinary solver has other metrics or rounding, and the two contradict each other in nothing.</summary>
        Verdict,

        Bits,
    }

    private Declared Declared => new(assembly, problem.Name);

    // Each has too many points for a factored metric.
    private nint[] Grid => problem.LargeGrid.Length == 2 ? [19 + (seed % 7), 67] : [7 + (seed % 5), 9, 11];

    public Agreement Run()
    {
        if (assembly.GetType(problem.Name) is null || !Declared.HasSolver) return Agreement.None;
        try
        {
            return Declared.IsSingle ? Compare<float>() : Compare<double>();
        }
        catch (ArgumentException refusal) when (refusal.Message.Contains("cannot be distributed", StringComparison.Ordinal))
        {
            return Agreement.None;
        }
    }

    private static void AssertNoContradiction<T>(Solution<T> one, Solution<T> other)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (one.Status != SolveStatus.Solved) return;

        Assert.True(other.Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded), $"Solved, and {other.Status}");
        double allowed = 10 * Tolerance * (Math.Abs(one.Objective) + Tolerance);
        Assert.InRange(other.Bound, double.NegativeInfinity, one.Objective + allowed);
        if (other.Status == SolveStatus.Solved) Assert.Equal(one.Objective, other.Objective, allowed);
    }

    private Agreement Compare<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> ordinary = null;
        if (Record.Exception(() => ordinary = Declared.Solver<T>(new Data(Grid))) is ArgumentException) return Agreement.None;

        Solution<T> whole = ordinary.Solve(Options);
        Solution<T>[] alone = Solve<T>(ranks: 1);
        Solution<T>[] parts = Solve<T>(ranks: 2 + (seed % 4));
        AssertNoContradiction(whole, parts[0]);
        AssertNoContradiction(parts[0], whole);

        // A transform takes lines in pairs, so its rounding depends on the cut.
        if (!Regex.IsMatch(problem.Source, "Dct|Convolution")) Assert.Equal(BitsOf(alone), BitsOf(parts));
        return BitsOf([whole]).SequenceEqual(BitsOf(parts)) ? Agreement.Bits : Agreement.Verdict;
    }

    private Solution<T>[] Solve<T>(int ranks)
        where T : unmanaged, IFloatingPointIeee754<T> => ThreadPeers.Run(ranks, peers =>
    {
        int slices = (int)Grid[0];
        int StartOf(int rank) => rank + ((slices - ranks) * rank * rank / (ranks * ranks));
        Data.Cut.Value = (Grid.Length, StartOf(peers.Rank), slices);

        var slab = new Data([StartOf(peers.Rank + 1) - StartOf(peers.Rank), .. Grid[1..]]);
        return new Split(peers, problem.LeadingAxes).Create(() => Declared.Solver<T>(slab)).Solve(Options);
    });

    // The evidence, and then each variable with its slabs put back in their places.
    private double[] BitsOf<T>(Solution<T>[] parts)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        IEnumerable<double> Joined(int variable)
        {
            int items = Data.Count([.. parts[0].Variables[variable].Lengths[..^Grid.Length]]);
            double[][][] runs = [.. parts.Select(part => Same.Entries(part.Variables[variable]))
                .Select(entries => entries.Chunk(entries.Length / items).ToArray())];
            return Enumerable.Range(0, items).SelectMany(item => runs.SelectMany(own => own[item]));
        }

        return
        [
            (int)parts[0].Status,
            parts[0].Iterations,
            parts[0].Objective,
            .. Enumerable.Range(0, parts[0].Variables.Count).SelectMany(Joined),
        ];
    }
}
