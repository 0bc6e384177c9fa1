using System.Globalization;

namespace PrePdhg.Verdicts.Tests;

/// <summary>
/// Runs any range of the suite's seeds: FIRST COUNT [beyond | large | named | slabs]. It fails on a wrong answer, or if over 1% end
/// unsolved.
/// </summary>
internal static class Program
{
    public static Outcome[] Run(int first, int count, Variety variety) =>
        [.. Enumerable.Range(first, count).AsParallel().AsOrdered().Select(seed => new Trial(seed, variety).Run())];

    private static int Main(string[] args)
    {
        Variety variety = args is [_, _, var name] ? Enum.Parse<Variety>(name, ignoreCase: true) : Variety.Usual;
        Outcome[] outcomes =
            Run(int.Parse(args[0], CultureInfo.InvariantCulture), int.Parse(args[1], CultureInfo.InvariantCulture), variety);
        foreach (Outcome outcome in outcomes.Where(outcome => outcome.Fault is not null || outcome.IsUnsolved))
        {
            Console.WriteLine(
                $"{(outcome.Fault is null ? "unsolved" : "WRONG")} {outcome.Trial}: {outcome.Status} after {outcome.Iterations}. {outcome.Fault}");
        }

        int wrong = outcomes.Count(outcome => outcome.Fault is not null);
        int unsolved = outcomes.Count(outcome => outcome.IsUnsolved);
        int[] iterations = [.. outcomes.Select(outcome => outcome.Iterations).Order()];
        Console.WriteLine($"{outcomes.Length} problems: {wrong} wrong, {unsolved} unsolved.");
        Console.WriteLine(
            $"Iterations: median {iterations[iterations.Length / 2]}, 99th percentile {iterations[iterations.Length * 99 / 100]}.");
        return wrong == 0 && (variety != Variety.Usual || unsolved <= outcomes.Length / 100) ? 0 : 1;
    }
}
