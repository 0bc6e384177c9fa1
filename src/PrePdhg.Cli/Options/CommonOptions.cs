using System.CommandLine;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Options;

/// <summary>The options that every verb takes.</summary>
internal sealed class CommonOptions(double? defaultTolerance)
{
    // Longer than any solve, and short enough for a TimeSpan.
    private const double LongestSeconds = 1e11;

    private readonly MethodOptions method = new();
    private readonly Option<string> tolerance = Declare.Value(
        "--tol",
        "TOL",
        $"The relative error to stop at; 0 runs to a limit. Default: {(defaultTolerance is { } value ? $"{value:0e0}" : "1e-6, or 1e-4 in single precision")}.");

    private readonly Option<string> maxIterations = Declare.Value("--max-iterations", "N", "The most iterations. Default: 100000.");
    private readonly Option<string> timeLimit = Declare.Value("--time-limit", "SECONDS", "The most time to iterate for.");
    private readonly Option<string> optimum =
        Declare.Value("--optimum", "VALUE", "Stop at the first iteration within --tol of this known optimum.");
    private readonly Option<string> start =
        Declare.Choice("--start", "The first iterate. Default: zero with fixed steps, otherwise data.", "zero", "data");
    private readonly Option<string> checkpoint =
        Declare.Value("--checkpoint", "FILE", "Save the solve's state when it stops, and now and then.");
    private readonly Option<string> checkpointEvery =
        Declare.Value("--checkpoint-every", "SECONDS", "The time between checkpoints. Default: 300.");
    private readonly Option<string> resume = Declare.Value("--resume", "FILE", "Go on from a checkpoint of the same problem.");
    private readonly Option<string> threads = Declare.Value("--threads", "N", "Default: one for each core.");
    private readonly Option<string> precision = Declare.Choice("--precision", "Default: double.", "double", "single");
    private readonly Option<string> engine = Declare.Choice("--engine", "Default: generated.", "generated", "interpreted");
    private readonly Option<bool> explain = Declare.Flag("--explain", "Print the solver's plan before solving.");
    private readonly Option<bool> json = Declare.Flag("--json", "Print the result as one JSON object.");

    public Option<string> Plot { get; } = Declare.Value("--plot", "FILE", "Draw the convergence as .png or .tif.");

    public TableOptions Tables { get; } = new();

    public Option[] All =>
        [.. Tables.All, .. method.All, tolerance, maxIterations, timeLimit, optimum, start, checkpoint, checkpointEvery, resume, threads, precision, engine, explain, Plot, json];

    public Settings Read(Given given)
    {
        (string name, Method chosen) = method.Read(given);
        var options = new SolveOptions
        {
            Tolerance = given.NonNegative(tolerance) ?? defaultTolerance,
            TimeLimit = given.NonNegative(timeLimit) is { } seconds ? TimeSpan.FromSeconds(Math.Min(seconds, LongestSeconds)) : null,
            Optimum = given.Number(optimum),
            Start = ReadStart(given),
            Checkpoint = given.Text(checkpoint),
            Threads = given.Integer(threads, 1, 1024),
        };
        options = options with { MaxIterations = given.Integer(maxIterations, 0) ?? options.MaxIterations };
        if (given.NonNegative(checkpointEvery) is { } period)
        {
            if (!given.Has(checkpoint)) throw new InputException("--checkpoint-every needs --checkpoint");
            options = options with { CheckpointEvery = TimeSpan.FromSeconds(Math.Min(period, LongestSeconds)) };
        }

        bool isSingle = given.Choice(precision) == "single";
        return new Settings(
            name,
            chosen,
            options,
            isSingle,
            given.Choice(engine) == "interpreted",
            given.Has(explain),
            given.Has(json))
        { Resumes = given.Has(resume) };
    }

    private Start? ReadStart(Given given)
    {
        if (given.Text(resume) is not { } path) return !given.Has(start) ? null : given.Choice(start) == "zero" ? Start.Zero : Start.Data;
        if (given.Has(start)) throw new InputException("--resume replaces --start; give one or the other");
        return InputFile.Read(path, _ => Start.FromCheckpoint(path));
    }
}
