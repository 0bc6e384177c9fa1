using System.Diagnostics;

namespace PrePdhg.Benchmarks.Harness;

/// <summary>A side of a comparison is a function that does the work once and returns the seconds that count.</summary>
internal static class Timing
{
    public static Pair Compare(Settings settings, Func<double> ours, Func<double> theirs)
    {
        double[] medians = Medians(settings, ours, theirs);
        return new Pair(medians[0], medians[1]);
    }

    /// <summary>Runs the sides in turn, because the speed of a shared machine drifts more than many ratios differ from 1.</summary>
    public static double[] Medians(Settings settings, params Func<double>[] sides)
    {
        if (!settings.Quick && !settings.IsWarm) Array.ForEach(sides, side => side());
        double[][] rounds = [.. Enumerable.Range(0, settings.Repeats).Select(_ => Array.ConvertAll(sides, side => side()))];
        return [.. sides.Select((_, side) => Median(rounds.Select(round => round[side])))];
    }

    public static double MedianOf(int count, Func<double> side) => Median(Enumerable.Range(0, count).Select(_ => side()));

    /// <summary>Times the work, without the cost of collecting what earlier work left behind.</summary>
    public static double Seconds(Action work)
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        long started = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>The mean time of work that is too short to time once.</summary>
    public static double Mean(int count, Action work) => Seconds(() =>
    {
        for (int run = 0; run < count; run++) work();
    }) / count;

    private static double Median(IEnumerable<double> samples)
    {
        double[] sorted = [.. samples.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
