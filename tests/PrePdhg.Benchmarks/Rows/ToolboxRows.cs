using PrePdhg.Benchmarks.Peers;
using PrePdhg.Examples;
using static PrePdhg.Benchmarks.Inputs.Arrays;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>The problems of the toolbox against the usual tool for each, both sides warm and to within 1e-6 of the optimum.</summary>
internal static class ToolboxRows
{
    private const int WarmingSeconds = 3;

    private static readonly SolveOptions Options = new() { Threads = 2 };

    public static IEnumerable<Outcome> Portfolio(Settings settings)
    {
        int assets = settings.Pick(1000, 50);
        double[] exposures = Normals(assets * 20, seed: 1);
        double Shared(int i, int j) => Plain.Sum(20, k => exposures[(i * 20) + k] * exposures[(j * 20) + k]) / 20;
        double[] covariance = Tabulate(assets * assets, e => Shared(e / assets, e % assets) + (e % (assets + 1) == 0 ? 0.5 : 0));
        double[] losses = Times(-0.1, Normals(assets, seed: 2));
        yield return Race(
            settings,
            $"a long-only portfolio of {assets} assets",
            () => Toolbox.PortfolioSolver(Shaped(covariance, assets, assets), losses, aversion: 1),
            new Job("portfolio", [assets], covariance, losses),
            limit: 1);
    }

    // A point inside the cones and a dual inside them make sure of a solution.
    public static IEnumerable<Outcome> Cones(Settings settings)
    {
        foreach ((int columns, int size, int count) in ((int, int, int)[])[(100, 5, 100), (settings.Pick(400, 20), 20, 60)])
        {
            double[] a = Normals(size * count * columns, seed: 3);
            double[] Inside(int seed) => [.. Normals(size * count, seed).Select((entry, i) => i < count ? 1.5 * size : entry)];
            double[] apexes = [.. Plain.Product(a, Normals(columns, seed: 4)).Zip(Inside(5), (image, slack) => image - slack)];
            double[] dual = Inside(6);
            double[] costs = Tabulate(columns, j => Plain.Sum(dual.Length, i => a[(i * columns) + j] * dual[i]));
            yield return Race(
                settings,
                $"{count} cones of {size} on {columns} unknowns",
                () => Toolbox.ConeProgramSolver(costs, Shaped(a, size * count, columns), Shaped(apexes, size, count)),
                new Job("cone_program", [size, count], costs, a, apexes),
                limit: 1);
        }
    }

    // Six masses on springs, of which four can be pushed. Knocks keep the limits of the forces in play.
    public static IEnumerable<Outcome> Control(Settings settings)
    {
        const int States = 12, Forces = 4, Horizon = 12;
        const double Pace = 0.2, Price = 0.1;
        double Spring(int mass, int other) => other >= 6 ? 0 : mass == other ? -2 : Math.Abs(mass - other) == 1 ? 1 : 0;
        double Rate(int i, int j) => i < 6 ? (j == i + 6 ? 1 : 0) + (Pace * Spring(i, j)) : Spring(i - 6, j);
        double[] a = Tabulate(States * States, e => (e % (States + 1) == 0 ? 1 : 0) + (Pace * Rate(e / States, e % States)));
        double[] b = Tabulate(States * Forces, e => e / Forces == 6 + (e % Forces * 3 / 2) ? Pace : 0);
        double[] q = Tabulate(States, i => i < 6 ? 1 : 0.1);
        double[] knocks = Normals(100 * States, seed: 7);

        List<double> states = [];
        List<double> objectives = [];
        void Steer()
        {
            (states, objectives) = ([], []);
            double[] now = knocks[..States];
            Solver<double> solver = Toolbox.ControlSolver(Shaped(a, States, States), Shaped(b, States, Forces), now, q, Price, Horizon);
            for (int step = 0; step < 100; step++)
            {
                Toolbox.UpdateControlSolver(solver, Shaped(a, States, States), Shaped(b, States, Forces), now, q, Price, Horizon);
                Solution<double> plan = solver.Solve(Options);
                Check.That(plan is { Status: SolveStatus.Solved, IsProven: true }, $"Step {step} ends as {plan}.");
                states.AddRange(now);
                objectives.Add(plan.Objective);
                now = Tabulate(States, i => plan.Variables[0][1, i] + (0.1 * knocks[(step * States) + i]));
            }
        }

        Steer();
        var job = new Job("control", [States, Horizon], a, b, [.. states], q, [Price]);
        yield return Race(settings, "100 steps of control with 204 unknowns", Steer, [.. objectives], job, limit: 2);
    }

    public static IEnumerable<Outcome> Multinomial(Settings settings)
    {
        DataSet[] tables = [DataSets.Table("digits", isHeldOut: false), DataSets.Table("wine", isHeldOut: true)];
        DataSet drawn = DataSets.Correlated(settings.Pick(10_000, 200), 100, 0.5, seed: 8);
        double[] sorted = [.. drawn.Values.Order()];
        double FifthOf(double value) => Math.Floor(5.0 * Array.BinarySearch(sorted, value) / sorted.Length);
        drawn = drawn with { Values = Array.ConvertAll(drawn.Values, FifthOf) };
        foreach (DataSet data in tables.Select(table => table.Standardised() with { Values = table.Values }).Concat([tables[0], drawn]))
        {
            int classes = (int)data.Values.Max() + 1;
            double[] minusOneHot = Tabulate(classes * data.Rows, e => data.Values[e % data.Rows] == e / data.Rows ? -1 : 0);
            yield return Race(
                settings,
                $"multinomial regression: {data.Name}",
                () => Toolbox.MultinomialSolver(Shaped(data.Dense!, data.Rows, data.Columns), Shaped(minusOneHot, classes, data.Rows), 1),
                new Job("multinomial", [data.Rows], data.Dense!, data.Values),
                limit: 2);
        }
    }

    public static IEnumerable<Outcome> Poisson(Settings settings)
    {
        DataSet table = DataSets.Table("diabetes", isHeldOut: true);
        DataSet drawn = DataSets.Correlated(settings.Pick(20_000, 200), 100, 0.5, seed: 9);
        drawn = drawn with { Values = Array.ConvertAll(drawn.Values, value => Math.Floor(Math.Exp(1 + (value / 4)))) };
        foreach (DataSet data in (DataSet[])[table.Standardised() with { Values = table.Values }, drawn])
        {
            yield return Race(
                settings,
                $"Poisson regression: {data.Name}",
                () => Toolbox.PoissonRegressionSolver(Shaped(data.Dense!, data.Rows, data.Columns), Times(-1, data.Values), ridge: 1),
                new Job("poisson", [data.Rows], data.Dense!, data.Values),
                limit: 2);
        }
    }

    public static IEnumerable<Outcome> Specialists(Settings settings)
    {
        DataSet data = DataSets.Correlated(settings.Pick(500, 50), settings.Pick(2000, 100), 0.5, seed: 10);
        int[] groups = [.. Enumerable.Range(0, data.Columns).SelectMany(k => Enumerable.Repeat(k, 1 + (k * 7 % 13))).Take(data.Columns)];
        double[] weights = [.. groups.CountBy(k => k).Select(group => 0.1 * data.LargestPull(data.Values) * Math.Sqrt(group.Value))];
        yield return Race(
            settings,
            $"a lasso with {weights.Length} groups of 1 to 13, {data.Rows} × {data.Columns}",
            () => Toolbox.GroupLassoSolver(Shaped(data.Dense!, data.Rows, data.Columns), data.Values, groups, weights),
            new Job("group_lasso", [data.Rows], data.Dense!, data.Values, [.. groups.Select(k => (double)k)], weights));

        double[] y = [.. Normals(settings.Pick(100_000, 1000), seed: 11).Select((noise, i) => noise + Math.Log(1 + i))];
        yield return Race(settings, $"isotonic regression, {y.Length} points", () => Toolbox.IsotonicSolver(y), new Job("isotonic", [], y));

        int n = settings.Pick(200, 20);
        double[] costs = Tabulate(n * n, e => Math.Pow(((e / n) - (e % n)) / (double)n, 2));
        double[] Masses(int seed) => Array.ConvertAll(Normals(n, seed), Math.Exp) is var masses ? Times(1 / masses.Sum(), masses) : [];
        (double[] from, double[] to) = (Masses(12), Masses(13));
        yield return Race(
            settings,
            $"entropic transport, {n} × {n}",
            () => Toolbox.EntropicTransportSolver(Shaped(costs, n, n), from, to, blur: 0.01),
            new Job("entropic_transport", [], costs, from, to, [0.01]));

        int order = settings.Pick(100, 10);
        double[] samples = DataSets.Correlated(3 * order, order, 0.6, seed: 14).Dense!;
        double Moment(int i, int j) => Plain.Sum(3 * order, k => samples[(k * order) + i] * samples[(k * order) + j]) / (3 * order);
        double[] covariance = Tabulate(order * order, e => Moment(e / order, e % order));
        double[] offDiagonal = Tabulate(order * order, e => e % (order + 1) == 0 ? 0 : 0.1);
        yield return Race(
            settings,
            $"sparse inverse covariance, order {order}",
            () => Toolbox.InverseCovarianceSolver(Shaped(covariance, order, order), Shaped(offDiagonal, order, order)),
            new Job("inverse_covariance", [order], covariance, [0.1]));
    }

    private static double[] Normals(int count, int seed)
    {
        var random = new Random(seed);
        return Tabulate(count, _ => DataSets.Normal(random));
    }

    private static Outcome Race(Settings settings, string work, Func<Solver<double>> create, Job job, double? limit = null)
    {
        Solution<double> solution = create().Solve(Options with { TimeLimit = TimeSpan.FromSeconds(20) });
        Check.Solved(work, solution);
        Check.That(solution.IsProven, $"{work}: there is no proof.");
        Outcome outcome = Race(settings, work, () => create().Solve(Options), [solution.Objective], job, limit);
        return outcome with { Note = $"{solution.Iterations} iterations, {solution.Rule}" };
    }

    private static Outcome Race(Settings settings, string work, Action ours, double[] objectives, Job job, double? limit)
    {
        using Peer peer = Peer.Toolbox(settings, job.Name, [job.Inputs.Length, .. job.Numbers], [.. job.Inputs, objectives]);

        // Short solves take many runs until the JIT has finished with them.
        for (double spent = 0; spent < settings.Pick(WarmingSeconds, 0);) spent += Timing.Seconds(ours) + peer.Seconds();
        Pair times = Timing.Compare(settings, () => Timing.Seconds(ours), peer.Seconds);
        foreach ((double own, double theirs) in objectives.Zip(peer.Result)) Check.Same(work, own, theirs, 2e-6);
        return new Outcome(work, peer.Name, times, limit is { } most ? Target.AtMost(most) : Target.None);
    }

    private sealed record Job(string Name, int[] Numbers, params double[][] Inputs);
}
