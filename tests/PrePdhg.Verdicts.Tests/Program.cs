using System.Collections.Concurrent;
using System.Globalization;

namespace PrePdhg.Verdicts.Tests;

/// <summary>
/// Runs any range of the suite's seeds: FIRST COUNT [beyond | large | named | slabs | wide | huge]. It fails on a wrong answer, or if
/// over 1% of the usual problems or 3% of the wide ones end unsolved.
/// </summary>
internal static class Program
{
    public static Outcome[] Run(int first, int count, Variety variety) =>
        [.. Partitioner.Create([.. Enumerable.Range(first, count)], loadBalance: true)
            .AsParallel()
            .AsOrdered()
            .Select(seed => new Trial(seed, variety).Run())];

    private static int Main(string[] args)
    {
        Variety variety = args is [_, _, var name] ? Enum.Parse<Variety>(name, ignoreCase: true) : Variety.Usual;
        Outcome[] outcomes =
            Run(int.Parse(args[0], CultureInfo.InvariantCulture), int.Parse(args[1], CultureInfo.InvariantCulture), variety);
        foreach (Outcome outcome in outcomes.Where(outcome => outcome.Fault is not null || outcome.IsUnsolved || outcome.IsUnproven))
        {
            string kind = outcome.Fault is not null ? "WRONG" : outcome.IsUnsolved ? "unsolved" : "unproven";
            Console.WriteLine($"{kind} {outcome.Trial}: {outcome.Status} after {outcome.Iterations}. {outcome.Fault}");
        }

        int wrong = outcomes.Count(outcome => outcome.Fault is not null);
        int unsolved = outcomes.Count(outcome => outcome.IsUnsolved);
        int unproven = outcomes.Count(outcome => outcome.IsUnproven);
        int[] iterations = [.. outcomes.Select(outcome => outcome.Iterations).Order()];
        Console.WriteLine($"{outcomes.Length} problems: {wrong} wrong, {unsolved} unsolved, {unproven} solved without a proof.");
        Console.WriteLine(
            $"Iterations: median {iterations[iterations.Length / 2]}, 99th percentile {iterations[iterations.Length * 99 / 100]}.");
        double allowedShare = variety switch { Variety.Usual => 0.01, Variety.Wide => 0.03, _ => 1 };
        return wrong == 0 && unsolved <= allowedShare * outcomes.Length ? 0 : 1;
    }
}
