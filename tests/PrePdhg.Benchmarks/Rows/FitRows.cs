using PrePdhg.Benchmarks.Peers;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Models of data sets against the usual tools, both sides to within 1e-6 of the optimum.</summary>
internal static class FitRows
{
    private const double Tolerance = 1e-6;

    /// <summary>A peer that takes longer than this is timed once.</summary>
    private const double LongSeconds = 0.5;

    public static IEnumerable<Outcome> Lasso(Settings settings)
    {
        foreach (bool isDense in (bool[])[true, false])
        {
            DataSet[] sets = [.. DataSets.All(settings).Where(data => data.Dense is not null == isDense)];
            foreach ((double share, bool intercept) in ((double, bool)[])[(0.1, false), (0.01, false), (0.01, true)])
            {
                string work = $"{(isDense ? "dense" : "sparse")} lasso at {share} λ_max{(intercept ? ", with an intercept" : "")}";
                foreach (Outcome outcome in Race(settings, work, "`Lasso`", 1, sets.Select(data => Fit.Lasso(data, share, intercept))))
                {
                    yield return outcome;
                }
            }
        }
    }

    public static IEnumerable<Outcome> Logistic(Settings settings) =>
        ((double[])[0.1, 0.01]).SelectMany(share =>
            Race(
                settings,
                $"L1 logistic regression at {share} λ_max",
                "liblinear",
                2,
                DataSets.All(settings).Select(data => Fit.Logistic(data, share))));

    public static IEnumerable<Outcome> Svm(Settings settings) =>
        Race(settings, "SVM, C = 1", "liblinear", 2, DataSets.All(settings).Select(Fit.Svm));

    public static IEnumerable<Outcome> Median(Settings settings) =>
        Race(settings, "median regression", "HiGHS", 2, Tall(settings).Select(Fit.Median));

    public static IEnumerable<Outcome> NonNegative(Settings settings) =>
        Race(settings, "non-negative least squares", "`nnls`", 2, Tall(settings).Select(Fit.NonNegative));

    // A wide matrix fits exactly, and no error is relative to an optimum of zero.
    private static IEnumerable<DataSet> Tall(Settings settings) =>
        DataSets.All(settings).Where(data => data.Dense is not null && data.Rows > data.Columns);

    private static IEnumerable<Outcome> Race(Settings settings, string work, string call, double limit, IEnumerable<Fit> fits)
    {
        List<(Fit Fit, Outcome Outcome)> heats = [];
        foreach (Fit fit in fits)
        {
            heats.Add((fit, Heat(settings, $"{work}: {fit.Data.Name}", call, fit)));
            if (settings.All) yield return heats[^1].Outcome;
        }

        string RatioOf(bool isHeldOut) =>
            heats.Where(heat => heat.Fit.Data.IsHeldOut == isHeldOut)
                .Select(heat => heat.Outcome.Figures)
                .ToArray() is { Length: > 0 } pairs
                ? $"{Pair.GeometricMean(pairs).Ratio:G2} on {pairs.Length}"
                : "none";

        (Fit worstFit, Outcome worst) = heats.MaxBy(heat => heat.Outcome.Figures.Ratio);
        int capped = heats.Count(heat => heat.Outcome.IsCapped);
        string note = $"tuned: {RatioOf(false)}; held out: {RatioOf(true)}; worst: {worst.Figures.Ratio:G2} on {worstFit.Data.Name}"
            + (capped > 0 ? $"; the peer stopped short on {capped}" : "");
        yield return new(
            work,
            worst.Against,
            Pair.GeometricMean([.. heats.Select(heat => heat.Outcome.Figures)]),
            Target.AtMost(limit),
            note);
    }

    private static Outcome Heat(Settings settings, string work, string call, Fit fit)
    {
        Solution<double> solution = null!;
        double Ours() => Timing.Seconds(() => solution = fit.Create().Solve(new SolveOptions { Threads = 2 }));
        Ours();
        Check.Solved(work, solution);
        double objective = Check.Same(work, fit.Objective([.. solution.Variables.SelectMany(Arrays.Flat)]), solution.Objective, 1e-9);

        // Ours is no lower than the optimum, so the peer is asked for no more than we are.
        double goal = (1 + Tolerance) * objective;
        using Peer peer = Start(fit, goal);
        double first = peer.Seconds();
        Pair times = first > LongSeconds
            ? new(Timing.MedianOf(settings.Repeats, Ours), first)
            : Timing.Compare(settings, Ours, peer.Seconds);
        double theirs = fit.Objective(peer.Result);
        Check.That(
            objective <= (1 + Tolerance) * theirs && solution.Bound <= (1 + 1e-12) * theirs,
            $"{work}: the peer's {theirs:G12} is below our {objective:G12}.");
        return new(work, $"{peer.Name} {call}", times, Target.None, $"{solution.Iterations} iterations") { IsCapped = theirs > goal };
    }

    private static Peer Start(Fit fit, double goal)
    {
        // Without it NumPy and scikit-learn multiply with the reference BLAS.
        Debian.Require(new Command("dpkg", "--status", "libopenblas0-pthread"), "libopenblas0-pthread");
        SparseMatrix a = fit.Data.Sparse;
        double[] starts = Arrays.Tabulate(a.Rows + 1, row => a.RowStarts[row]);
        double[] indices = Arrays.Tabulate(a.EntryCount, entry => a.ColumnIndices[entry]);
        int[] shape = [a.Columns, fit.Data.Dense is null ? 0 : 1];
        return Peer.Python(
            "sklearn",
            "python3-sklearn",
            fit.Job,
            shape,
            starts,
            indices,
            a.Values[..a.EntryCount],
            fit.Targets,
            [fit.Lambda, goal]);
    }
}
