using System.CommandLine;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

/// <summary>How a verb's model fits its data. It reports the residual, and chooses the weight for --lambda auto.</summary>
/// <param name="Data">The data.</param>
/// <param name="ModelFor">The model for such data and a λ.</param>
/// <param name="Seen">The data that a solution would give.</param>
internal sealed record Fit(double[] Data, Func<double[], double, Model> ModelFor, Func<Result, double[]> Seen)
{
    /// <summary>Whether λ weighs the data, and not the prior.</summary>
    public bool WeighsData { get; init; }

    /// <summary>Entries with a zero here are no data.</summary>
    public double[]? Weights { get; init; }

    public static bool IsAutomatic(Session session, Option<string> lambda)
    {
        if (!session.Given.Is(lambda, "auto")) return false;
        if (session.Cluster is null) return true;
        throw new InputException($"--lambda auto does not go with {Cluster.Flag}; choose the weight on a part of the data first");
    }

    /// <summary>Null if it is left out, or automatic.</summary>
    public static double? GivenWeight(Session session, Option<string> lambda) =>
        IsAutomatic(session, lambda) ? null : session.Given.Number(lambda, value => value >= 0, "a number that is not negative, or auto");

    /// <summary>The level of the noise, which is reported too.</summary>
    public static double NoiseOf(Session session, double[] values, int[] lengths, double scale = 1)
    {
        try
        {
            double noise = scale * NoiseLevel.Of(Tensors.Wrap(values, lengths));
            session.Figure("noise", noise);
            return noise;
        }
        catch (ArgumentException)
        {
            throw new InputException("--lambda auto finds no noise, since the data is too small or flat; give a number");
        }
    }

    public Job At(double lambda, Session session, Action<double[]> save) =>
        new(() => ModelFor(Data, lambda), save) { Hear = result => ReportResidual(session, Seen(result)), HasLargeOperators = true };

    /// <summary>Rough solves on a copy of the data, and then the full one at the weight that they chose.</summary>
    public Job By(WeightSearch search, Session session, Action<double[]> save)
    {
        bool isLast = false;
        double Lambda() => WeighsData ? 1 / search.Weight : search.Weight;
        Model Next()
        {
            isLast = search.IsDone;
            session.Figure("lambda", Lambda());
            if (search.IsAtAnEnd) session.Warn("--lambda auto found no best weight within a wide range, and took the last that it tried.");
            return ModelFor(isLast ? Data : search.Training, Lambda());
        }

        void Hear(Result result)
        {
            if (isLast) ReportResidual(session, Seen(result));
            else search.Hear(Seen(result));
        }

        return new Job(Next, save)
        {
            Next = () => isLast ? null : Next(),
            Hear = Hear,
            Roughness = () => isLast ? null : WeightSearch.TrialTolerance,
        };
    }

    public void ReportResidual(Session session, double[] seen)
    {
        var residual = new DataResidual();
        for (int i = 0; i < Data.Length; i++)
        {
            if (Weights?[i] != 0) residual.Add(seen[i], Data[i]);
        }

        residual.Report(session);
    }
}
