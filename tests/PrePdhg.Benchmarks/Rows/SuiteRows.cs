namespace PrePdhg.Benchmarks.Rows;

/// <summary>The automatic method over the generated suite.</summary>
internal static class SuiteRows
{
    private const int HalfDecades = 6;

    public static IEnumerable<Outcome> AgainstBestStep(Settings settings)
    {
        List<Outcome> outcomes = [];
        foreach (Instance instance in Suite.Create(Side(settings)))
        {
            outcomes.Add(AgainstBestStep(settings, instance));
            yield return outcomes[^1];
        }

        const string Against = "the best τ";
        Pair means = new(
            Math.Exp(outcomes.Average(outcome => Math.Log(outcome.Figures.Ours))),
            Math.Exp(outcomes.Average(outcome => Math.Log(outcome.Figures.Theirs))));
        yield return new(
            $"**geometric mean** of {outcomes.Count} problems",
            Against,
            means,
            Target.AtMost(1.5))
        { IsCapped = outcomes.Any(outcome => outcome.IsCapped) };
        Outcome worst = outcomes.MaxBy(outcome => outcome.Figures.Ratio)!;
        yield return worst with { Work = $"**worst case**: {worst.Work}", Target = Target.AtMost(4) };
    }

    public static IEnumerable<Outcome> ScaledData(Settings settings)
    {
        Trial[] originals = [.. Suite.Create(Side(settings)).Select(Automatic)];
        foreach (double scale in new[] { 1e-4, 65535 })
        {
            List<Outcome> outcomes = [];
            foreach ((Instance instance, Trial original) in Suite.Create(Side(settings), scale).Zip(originals))
            {
                Trial scaled = Automatic(instance);
                CheckAgreement(instance, scaled.Objective / Math.Pow(scale, instance.Degree), original.Objective);
                (int after, int before) = (scaled.Last.Iterations, original.Last.Iterations);
                outcomes.Add(new(
                    $"data × {scale}: the largest change in iterations",
                    "the count unscaled",
                    new(Math.Abs(after - before), before),
                    Target.AtMost(0.2),
                    $"{instance.Name}: {after} against {before}"));
            }

            Outcome worst = outcomes.MaxBy(outcome => outcome.Figures.Ratio)!;
            yield return worst with
            {
                Unit = Unit.Number,
                Note = $"{worst.Note}; {outcomes.Count(outcome => outcome.Figures.Ours == 0)} of {outcomes.Count} counts are unchanged",
            };
        }
    }

    private static Outcome AgainstBestStep(Settings settings, Instance instance)
    {
        Trial ours = Automatic(instance);
        SolveOptions options = Options(instance) with { MaxIterations = Math.Max(settings.Pick(20_000, 2000), 4 * ours.Last.Iterations) };
        double tau = BestStep(instance, options, ours.Last.Steps.Min());
        Trial theirs = Trial.Fresh(instance, options, Method.IPrePdhg(tau));
        Pair times = Timing.Compare(settings, ours.Seconds, theirs.Seconds);
        bool isSolved = theirs.Last.Status == SolveStatus.Solved;
        if (isSolved) CheckAgreement(instance, ours.Objective, theirs.Objective);
        return new(
            $"{instance.Name}, {instance.Tolerance:0e0}",
            isSolved ? $"iPrePDHG, τ = {tau:0.0e0}" : "iPrePDHG, unsolved with every τ",
            times,
            Target.None,
            $"{ours.Last.Iterations} iterations against {theirs.Last.Iterations}")
        {
            IsCapped = !isSolved,
        };
    }

    /// <summary>
    /// Searches half decades outwards from the guess, until it is three decades past the best on both sides. An iteration
    /// costs the same with every τ, so the fewest win, and each try stops at the best count so far.
    /// </summary>
    private static double BestStep(Instance instance, SolveOptions options, double guess)
    {
        int best = (int)Math.Round(2 * Math.Log10(guess));
        HashSet<int> tried = [];
        while (Enumerable.Range(best - HalfDecades, (2 * HalfDecades) + 1)
            .Except(tried)
            .OrderBy(step => Math.Abs(step - best))
            .ToArray() is [int next, ..])
        {
            tried.Add(next);
            Solution<double> solution = instance.Create(Method.IPrePdhg(Math.Pow(10, next / 2.0))).Solve(options);
            if (solution.Status == SolveStatus.Solved && solution.Iterations < options.MaxIterations)
            {
                (best, options) = (next, options with { MaxIterations = solution.Iterations });
            }
        }

        return Math.Pow(10, best / 2.0);
    }

    private static Trial Automatic(Instance instance)
    {
        Trial trial = Trial.Fresh(instance, Options(instance));
        Check.Solved(instance.Name, trial.Last);
        return trial;
    }

    // A solve that stops on residuals bounds the objective's error only up to a modest factor.
    private static void CheckAgreement(Instance instance, double ours, double theirs) =>
        Check.Same(instance.Name, ours, theirs, 10 * instance.Tolerance);

    private static SolveOptions Options(Instance instance) => Trial.Until(instance.Tolerance) with { Start = Start.Data };

    private static int Side(Settings settings) => settings.Pick(128, 48);
}
