namespace PrePdhg.Benchmarks.Rows;

/// <summary>iPrePDHG with the settings of Liu, Xu and Yin against our other methods, all in generated loops.</summary>
internal static class MethodRows
{
    public static IEnumerable<Outcome> TvL1(Settings settings) =>
        ToCounts(
            settings,
            new Published(settings).TvL1(),
            (Published.TvL1Method, 543),
            (Method.Pdhg(0.01), 2990),
            (Method.DiagonalPdhg, 8857));

    public static IEnumerable<Outcome> Cut(Settings settings) =>
        ToCounts(settings, new Published(settings).Cut(), (Published.CutMethod, 301), (Method.Pdhg(1), 5567), (Method.DiagonalPdhg, 3572));

    public static IEnumerable<Outcome> Transport(Settings settings) =>
        InTheSameTime(settings, new Published(settings).Transport(), Published.TransportMethod, Method.Pdhg(3e-6));

    public static IEnumerable<Outcome> Ct(Settings settings) =>
        InTheSameTime(settings, new Published(settings).Ct(), Published.CtMethod, Method.Pdhg(0.001));

    public static IEnumerable<Outcome> AutomaticTransport(Settings settings)
    {
        Instance instance = new Published(settings).Transport();
        Trial ours = Trial.Fresh(instance, Trial.Until(instance.Tolerance)), theirs = ToTolerance(instance, Published.TransportMethod);
        Pair times = Timing.Compare(settings, ours.Seconds, theirs.Seconds);
        Check.Certified(instance.Name, ours.Last);
        Check.Within(instance.Name, Math.Max(ours.Error, theirs.Error), 1.001 * instance.Tolerance);
        yield return new(
            "transport, certified 1e-3",
            "our iPrePDHG with the paper's settings, to error and infeasibility 1e-3",
            times,
            Target.Gain(10),
            $"{ours.Last.Iterations} iterations against {theirs.Last.Iterations}");
    }

    private static IEnumerable<Outcome> ToCounts(Settings settings, Instance instance, params (Method Method, int Count)[] runs)
    {
        string[] names = ["iPrePDHG", "PDHG", "diagonal PDHG"];
        Trial[] trials = [.. runs.Select(run => Trial.Fresh(instance, Trial.Exactly(run.Count), run.Method))];
        double[] seconds = Timing.Medians(settings, [.. trials.Select(trial => (Func<double>)trial.Seconds)]);
        Check.Within(names[0], trials[0].Error, instance.Tolerance);
        for (int other = 1; other < trials.Length; other++)
        {
            Check.Within(names[other], trials[other].Error, instance.Tolerance);
            yield return new(
                $"{instance.Name}, iPrePDHG to {instance.Tolerance:0e0}",
                names[other],
                new(seconds[0], seconds[other]),
                Target.Gain(1),
                $"{runs[0].Count} iterations against {runs[other].Count}");
        }
    }

    private static IEnumerable<Outcome> InTheSameTime(Settings settings, Instance instance, Method method, Method pdhg)
    {
        Trial ours = ToTolerance(instance, method);
        double seconds = Timing.Medians(settings, ours.Seconds)[0];
        Check.Within(instance.Name, ours.Error, 1.001 * instance.Tolerance);
        foreach ((string name, Method other) in new[] { ("PDHG", pdhg), ("diagonal PDHG", Method.DiagonalPdhg) })
        {
            Trial.Fresh(instance, Trial.Exactly(200), other).Seconds();
            Trial theirs = Trial.Warm(instance, Trial.Exactly(int.MaxValue) with { TimeLimit = TimeSpan.FromSeconds(seconds) }, other);
            yield return new(
                $"{instance.Name}, error of iPrePDHG after {seconds:F2} s",
                $"{name}, warm, in the same time",
                new(ours.Error, theirs.Error),
                Target.Gain(1),
                $"{ours.Last.Iterations} iterations against {theirs.Last.Iterations}")
            {
                Unit = Unit.Number,
            };
        }
    }

    private static Trial ToTolerance(Instance instance, Method method)
    {
        Course course = Counting.ToOptimum(instance, instance.Create(method));
        Check.Solved(instance.Name, course.End);
        return Trial.Fresh(instance, Trial.Exactly(course.Iterations), method);
    }
}
