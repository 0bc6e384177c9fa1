using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Cli.Options;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Running;

/// <summary>One run of a verb: its settings, the files it will write, the solve and the report.</summary>
internal sealed class Session(string verb, Given given, Settings settings, Terminal terminal, Func<int, LoadOptions> tableOptions)
{
    private readonly List<string> warnings = [];
    private readonly HashSet<string> printed = [];
    private readonly List<string> remarks = [];
    private readonly Dictionary<string, double> figures = [];

    public Given Given => given;

    public Settings Settings => settings;

    public OutputFile? Plot { get; set; }

    public Inputs Inputs => field ??= new(tableOptions, Warn);

    public Outputs Outputs => field ??= new(Warn, Cluster);

    /// <summary>The ranks that share the solve, if any do.</summary>
    public Cluster? Cluster { get; init; }

    /// <summary>Tells the figures of one part of a job from those of the others.</summary>
    public string FigureSuffix { get; set; } = "";

    /// <summary>Holds a warning until the input has been accepted, so that a refusal stays one line.</summary>
    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>Adds a line to the summary, which JSON replaces.</summary>
    public void Remark(string line) => remarks.Add(line);

    /// <summary>Adds a number to the summary and to the JSON, or replaces it.</summary>
    public void Figure(string key, double value) => figures[key + FigureSuffix] = value;

    /// <summary>
    /// Solves a small problem of the same structure on an idle core, so that its code is compiled while the files are read.
    /// </summary>
    public void Rehearse(Model small)
    {
        if (Cluster is not null
            || !RuntimeFeature.IsDynamicCodeCompiled
            || settings.IsInterpreted
            || settings.Options.Threads == 1
            || Environment.ProcessorCount == 1)
        {
            return;
        }

        var options = new SolveOptions { Tolerance = 0, MaxIterations = 2, Threads = 1 };

        // Nobody waits for it, and whatever it throws the real solve throws too.
        _ = Task.Run(() => settings.IsSingle ? small.InSingle!().Solve(options).Status : small.InDouble!().Solve(options).Status);
    }

    public SolveStatus Run(Job job, CancellationToken cancellation)
    {
        if (job.Next is not null && (settings.Options.Checkpoint is not null || settings.Resumes))
        {
            throw new InputException(
                "a checkpoint holds one solve, so --checkpoint and --resume go with neither --noise, --lambda auto nor --path");
        }

        if (job.Beside is not null && (settings.Options.Checkpoint is not null || settings.Options.Start is not null))
        {
            throw new InputException("each channel is a solve of its own here, and a checkpoint or a start is for one; split the file");
        }

        Outputs.RequireApart(Inputs, settings.Options.Checkpoint);

        long started = Stopwatch.GetTimestamp();
        if (job.Direct is { } compute) return Conclude(compute, job.Save, started);

        (Report report, ConvergencePlot? plot, Exception? fault) = SolveAndSave(job, started, cancellation, cancellation);
        for (Job part = job; part.Beside is not null && report.Status != SolveStatus.Cancelled;)
        {
            // A cancelled set-up would lose the parts before it.
            part = part.Beside();
            (Report own, plot, fault) = SolveAndSave(part, started, CancellationToken.None, cancellation);
            report = report.Plus(own);
        }

        fault ??= Draw(plot);
        FlushWarnings();
        Print(job.Maximises ? report.Negated() : report, isSaved: fault is null);
        return fault is null ? report.Status : throw fault;
    }

    // A plain collection would keep the memory for arrays of its own kind, which the solver's pinned ones are not.
    private static void DropGarbage() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    private SolveStatus Conclude(Func<double[]> compute, Action<double[]> save, long started)
    {
        double[] answer = compute();
        var report = Report.Direct(Stopwatch.GetElapsedTime(started));
        if (Outputs.Files.Count > 0) save(answer);
        FlushWarnings();
        Print(report, isSaved: true);
        return report.Status;
    }

    private (Report, ConvergencePlot?, Exception?) SolveAndSave(
        Job job, long started, CancellationToken ofSetUp, CancellationToken cancellation)
    {
        SolveOptions options = settings.Options with { Start = settings.Options.Start ?? job.Start?.Invoke() };
        if (job.Maximises) options = options with { Optimum = -options.Optimum };
        return settings.IsSingle
            ? SolveAll(job, Create(job, model => model.InSingle, ofSetUp), options, started, cancellation)
            : SolveAll(job, Create(job, model => model.InDouble, ofSetUp), options, started, cancellation);
    }

    // In a box, so that no frame holds on to the solver once it is dropped.
    private StrongBox<Solver<T>?> Create<T>(Job job, Func<Model, Func<Solver<T>>?> generated, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> SetUp()
        {
            Model model = job.SetUp();
            return Bind(model, generated(model));
        }

        Solver<T> solver = Solver<T>.Create(Cluster is null ? SetUp : () => Cluster.Distribute(SetUp), cancellation);
        if (job.HasLargeOperators) DropGarbage();
        FlushWarnings();
        if (settings.Explains) (settings.IsJson ? terminal.Error : terminal.Output).WriteLine(solver.Explain().TrimEnd());
        return new(solver);
    }

    // One solve that stops short makes the whole job do so.
    private (Report, ConvergencePlot?, Exception?) SolveAll<T>(
        Job job, StrongBox<Solver<T>?> solver, SolveOptions options, long started, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Report? total = null;
        while (true)
        {
            ConvergencePlot? plot = Plot is null
                ? null
                : new() { Title = $"{verb}, method {settings.MethodName}", Tolerance = settings.Tolerance };
            double? tolerance = job.Roughness?.Invoke() is { } rough ? Math.Max(rough, settings.Tolerance) : options.Tolerance;
            Solution<T> solution = Solve(solver, options with { Tolerance = tolerance }, plot, cancellation);
            warnings.AddRange(solution.Warnings.Select(job.Reword));

            var report = Report.Of(solution, Stopwatch.GetElapsedTime(started));
            if (job is { Next: null, HasLargeOperators: true })
            {
                // Judging the answer takes operators and arrays of its own, which can then have the solver's memory.
                solver.Value = null;
                DropGarbage();
            }

            job.Hear?.Invoke(
                new Result(report, j => Tensors.ToDoubles(solution.Variables[j], null), i => Tensors.ToDoubles(solution.Duals[i], null)));
            total = total?.Then(report) ?? report;
            if (report.Status == SolveStatus.Cancelled || job.Next?.Invoke() is not { } next)
            {
                return (total, plot, Save(job, solution.X));
            }

            options = options with { Start = Start.From(solution) };
            solver.Value!.Update(next.Declare());
        }
    }

    private Exception? Save<T>(Job job, Tensor<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Outputs.Files.FirstOrDefault(file => file != Plot) is not { } first) return null;

        double[] values = Tensors.ToDoubles(x, job.Spare);
        NumericArray Answer() => new(values, [.. x.Lengths.ToArray().Select(length => (int)length)], SampleFormat.Double, IsColour: false);
        return Rescue.Try(() => job.Save(values), Answer, first.Path, Cluster?.Rank);
    }

    private InputException? Draw(ConvergencePlot? plot)
    {
        try
        {
            if (Cluster is not { Rank: > 0 }) Plot?.Write(plot!.Draw());
            return null;
        }
        catch (InputException error)
        {
            return error;
        }
    }

    private Solver<T> Bind<T>(Model model, Func<Solver<T>>? generated)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (settings.IsInterpreted) return model.Declare().Interpret<T>();
        if (generated is not null) return generated();
        if (settings.Method != Method.Auto)
        {
            Warn($"This model has generated loops for --method auto only, so {settings.MethodName} runs in the interpreter, which is much slower.");
        }

        return model.Declare().Interpret<T>();
    }

    private Solution<T> Solve<T>(StrongBox<Solver<T>?> solver, SolveOptions options, ConvergencePlot? plot, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using ProgressBar? bar = terminal.Width is null
            ? null
            : new ProgressBar(terminal.Error, terminal.Width, settings.Options, settings.Tolerance);
        return solver.Value!.Solve(options with { Progress = new Observer(bar, plot) }, cancellation);
    }

    private void FlushWarnings()
    {
        foreach (string warning in warnings.Where(printed.Add)) terminal.Error.WriteLine($"prepdhg: warning: {Messages.Of(warning)}");
        warnings.Clear();
    }

    private void Print(Report report, bool isSaved)
    {
        if (settings.IsJson)
        {
            terminal.Output.WriteLine(report.ToJson(figures.Select(figure => (figure.Key, figure.Value))));
            return;
        }

        foreach (string line in report.ToLines().Concat(figures.Select(figure => $"  {figure.Key,-14} {figure.Value:G12}")).Concat(remarks))
        {
            terminal.Output.WriteLine(line);
        }

        if (isSaved)
        {
            terminal.Output.WriteLine(Outputs.Files.Count == 0
                ? "Add -o FILE to save the result."
                : $"Wrote {string.Join(", ", Outputs.Files.Select(file => file.Path))}");
        }
    }
}
