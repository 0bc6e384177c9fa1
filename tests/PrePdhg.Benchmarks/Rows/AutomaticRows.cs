namespace PrePdhg.Benchmarks.Rows;

/// <summary>What a solve costs with no settings but the tolerance.</summary>
internal static class AutomaticRows
{
    public static IEnumerable<Outcome> Counts(Settings settings)
    {
        foreach ((Instance instance, bool certifies, int most) in Experiments(settings))
        {
            Trial trial = Trial.Fresh(instance, Stop(instance, certifies));
            if (certifies) Check.Certified(instance.Name, trial.Last);
            Check.Within(instance.Name, trial.Error, 1.001 * instance.Tolerance);
            Check.That(
                trial.Last.Bound <= instance.Optimum + (1e-8 * Math.Abs(instance.Optimum)),
                $"{instance.Name}: the bound {trial.Last.Bound} is above the optimum.");
            yield return new(
                $"{instance.Name}, iterations to {(certifies ? "a certified" : "within")} {instance.Tolerance:0e0}",
                "the limit",
                new(trial.Last.Iterations, most),
                Target.AtMost(1),
                $"true error {trial.Error:0.0e0}")
            {
                Unit = Unit.Number,
            };
        }
    }

    /// <summary>
    /// Measurements are fused with the iterations and cannot be timed alone, but extra ones leave the iterates as they are and show
    /// the price of one.
    /// </summary>
    public static IEnumerable<Outcome> Measuring(Settings settings)
    {
        foreach ((Instance instance, bool certifies, _) in Experiments(settings))
        {
            int iterations = Trial.Fresh(instance, Stop(instance, certifies)).Last.Iterations, usual = 0, many = 0;
            Trial plain = Trial.Warm(
                instance,
                Trial.Exactly(iterations) with { Progress = new Listener(progress => usual = progress.Iteration == 0 ? 1 : usual + 1) });
            Trial watched = Trial.Warm(
                instance,
                Trial.Exactly(iterations) with
                {
                    MeasureEvery = 2,
                    Progress = new Listener(progress => many = progress.Iteration == 0 ? 1 : many + 1),
                });
            Pair times = Timing.Compare(settings, watched.Seconds, plain.Seconds);
            Check.Same(instance.Name, watched.Objective, plain.Objective, 1e-12);
            double each = Math.Max(0, times.Ours - times.Theirs) / (many - usual);
            yield return new(
                $"{instance.Name}, time spent measuring",
                "the whole solve, warm",
                new(usual * each, times.Theirs),
                Target.AtMost(0.1),
                $"{usual} measurements in {iterations} iterations, priced by adding {many - usual} more");
        }
    }

    public static IEnumerable<Outcome> WarmStart(Settings settings)
    {
        int side = settings.Pick(512, 64);
        double[] impulses = Synthetic.NoisyPicture(side), grain = Synthetic.WithGaussianNoise(Synthetic.Picture(side), 0.1);
        yield return Sweep(
            settings,
            $"{side}², λ from 0.7 to 1.4",
            [.. Enumerable.Range(7, 8).Select(step => Instance.Denoising(impulses, side, step / 10.0))]);
        yield return Sweep(
            settings,
            $"{side}², λ from 7 to 14",
            [.. Enumerable.Range(7, 8).Select(step => Instance.Denoising(grain, side, step, Fidelity.L2, TotalVariation.Isotropic))]);
    }

    private static Outcome Sweep(Settings settings, string range, Instance[] instances)
    {
        Solution<double>[] warm = new Solution<double>[instances.Length], cold = new Solution<double>[instances.Length];
        double Run(Solution<double>[] answers, bool chains) => Timing.Seconds(() =>
        {
            for (int step = 0; step < instances.Length; step++)
            {
                answers[step] = instances[step]
                    .Create(null)
                    .Solve(
                        Trial.Until(instances[step].Tolerance) with { Start = chains && step > 0 ? Start.From(answers[step - 1]) : null });
            }
        });

        Pair times = Timing.Compare(settings, () => Run(warm, chains: true), () => Run(cold, chains: false));
        foreach ((Instance instance, Solution<double> ours, Solution<double> theirs) in instances.Zip(warm, cold))
        {
            Check.Same(
                instance.Name, instance.Objective(Arrays.Flat(ours.X)), instance.Objective(Arrays.Flat(theirs.X)), instance.Tolerance);
        }

        return new(
            $"{instances[0].Name}, {range}, each of {instances.Length} solves started from the last",
            "cold starts",
            times,
            Target.AtMost(1),
            $"{warm.Sum(each => each.Iterations)} iterations against {cold.Sum(each => each.Iterations)}");
    }

    private static SolveOptions Stop(Instance instance, bool certifies) =>
        Trial.Until(instance.Tolerance) with { Optimum = certifies ? null : instance.Optimum };

    private static IEnumerable<(Instance Instance, bool Certifies, int Most)> Experiments(Settings settings)
    {
        var data = new Published(settings);
        yield return (data.TvL1(), true, 1000);
        yield return (data.Cut(), true, 300);
        yield return (data.Transport(), true, 400);
        yield return (data.Ct(), false, 250);
    }
}
