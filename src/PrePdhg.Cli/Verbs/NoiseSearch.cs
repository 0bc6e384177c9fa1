using System.CommandLine;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Verbs;

/// <summary>
/// Morozov's discrepancy principle: finds the weight of the data at which the residual is as large as the noise.
/// The residual falls as the weight grows, nearly straight on log scales, so secant steps are taken there.
/// </summary>
internal sealed class NoiseSearch(double noise, double first)
{
    private const double Closeness = 2e-3;
    private const double LongestStep = 2.5;
    private const int MostSolves = 16;

    private (double At, double Miss)? last;
    private double below = double.NegativeInfinity;
    private double above = double.PositiveInfinity;
    private int solves;

    public double Lambda { get; private set; } = first;

    public static Option<string> Declared() =>
        Declare.Value(
            "--noise",
            "SIGMA",
            "The noise's standard deviation, from 0 to 1 for an integer image. It chooses --lambda so that the residual is that large.");

    /// <summary>The noise level, if one is given. No weight leaves more of a residual than the data's own spread.</summary>
    public static (double Noise, double Spread)? Read(Session session, Option<string> option, Option<string> lambda, double[] data)
    {
        Given given = session.Given;
        if (given.Positive(option) is not { } noise) return null;
        if (given.Has(lambda)) throw new InputException("--noise chooses --lambda; give one or the other");

        double mean = Cluster.Mean(session.Cluster, data);
        double spread = Math.Sqrt(Cluster.Mean(session.Cluster, data.Select(value => (value - mean) * (value - mean))));
        return noise < spread
            ? (noise, spread)
            : throw given.Refusal(option, $"below {spread:G3}, the standard deviation of the data itself. An integer image spans 0 to 1");
    }

    /// <summary>The job, solved again until the residual matches.</summary>
    /// <param name="job">The first solve.</param>
    /// <param name="session">Takes the figures.</param>
    /// <param name="data">The data.</param>
    /// <param name="seen">What a solution would be seen as.</param>
    /// <param name="modelAt">The model for a weight.</param>
    public Job Drive(Job job, Session session, double[] data, Func<double[], double[]> seen, Func<double, Model> modelAt)
    {
        double residual = 0;
        void Hear(Result result)
        {
            residual = Math.Sqrt(Cluster.Mean(session.Cluster, seen(result.Variable(0)).Zip(data, (a, b) => (a - b) * (a - b))));
            session.Figure("lambda", Lambda);
            session.Figure("residual", residual);
        }

        Model? Next()
        {
            if (Math.Abs(residual - noise) <= Closeness * noise) return null;
            if (++solves < MostSolves) return modelAt(Step(Math.Log(Math.Max(residual / noise, 1e-9))));

            session.Warn($"No weight was found that leaves a residual of {noise:G4}; the last left {residual:G4}. Check --noise.");
            return null;
        }

        return job with { Hear = Hear, Next = Next, Spare = null };
    }

    private double Step(double miss)
    {
        double at = Math.Log(Lambda);
        if (miss > 0) below = at;
        else above = at;

        double slope = last is var (before, earlierMiss) && (miss - earlierMiss) / (at - before) is < 0 and var falling ? falling : -0.2;
        double next = at - Math.Clamp(miss / slope, -LongestStep, LongestStep);
        last = (at, miss);
        return Lambda = Math.Exp(next > below && next < above ? next : (below + above) / 2);
    }
}
