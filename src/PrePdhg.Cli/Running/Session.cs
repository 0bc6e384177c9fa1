using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Cli.Files;
using PrePdhg.Cli.Options;

namespace PrePdhg.Cli.Running;

/// <summary>One run of a verb: its settings, the files it will write, the solve and the report.</summary>
internal sealed class Session(string verb, Given given, Settings settings, Terminal terminal)
{
    private readonly List<OutputFile> outputs = [];
    private readonly List<string> warnings = [];
    private readonly HashSet<string> printed = [];
    private readonly List<string> remarks = [];
    private readonly Dictionary<string, double> figures = [];

    public Given Given => given;

    public Settings Settings => settings;

    public OutputFile? Plot { get; set; }

    /// <summary>Checks a place for a result, if one was asked for.</summary>
    public OutputFile? Reserve(string? path)
    {
        if (path is null) return null;
        var file = OutputFile.Reserve(path);
        if (outputs.Exists(other => Path.GetFullPath(other.Path) == Path.GetFullPath(path))) throw new InputException($"{path}: two outputs cannot share one file");
        outputs.Add(file);
        return file;
    }

    public OutputFile? ReservePicture(string? path) =>
        path is null || FormatDetector.ByExtension(path) is FileFormat.Png or FileFormat.Tiff ? Reserve(path) : throw new InputException($"{path}: a picture's name must end in .png, .tif or .tiff");

    /// <summary>Holds a warning until the input has been accepted, so that a refusal stays one line.</summary>
    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>Adds a line to the summary, which JSON replaces.</summary>
    public void Remark(string line) => remarks.Add(line);

    /// <summary>Adds a number to the summary and to the JSON, or replaces it.</summary>
    public void Figure(string key, double value) => figures[key] = value;

    /// <summary>Writes a result, and warns where integer samples would cut off more than a slight overshoot.</summary>
    public void Save(OutputFile? file, NumericArray result)
    {
        if (file is null) return;
        file.Write(result);
        if (file.Clamps(result.Format) && Array.Exists(result.Values, value => value is < -0.5 or > 1.5))
        {
            Warn($"{file.Path} holds values from 0 to 1, so the result, from {result.Values.Min():G4} to {result.Values.Max():G4}, is clipped; .npy keeps it whole.");
        }
    }

    /// <summary>Solves a small problem of the same structure on an idle core, so that its code is compiled while the files are read.</summary>
    public void Rehearse(Model small)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled || settings.IsInterpreted || settings.Options.Threads == 1 || Environment.ProcessorCount == 1) return;
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 2, Threads = 1 };

        // Nobody waits for it, and whatever it throws the real solve throws too.
        _ = Task.Run(() => settings.IsSingle ? small.InSingle!().Solve(options).Status : small.InDouble!().Solve(options).Status);
    }

    public SolveStatus Run(Job job, CancellationToken cancellation)
    {
        if (job.Next is not null && (settings.Options.Checkpoint is not null || settings.Resumes))
        {
            throw new InputException("a checkpoint holds one solve, so --checkpoint and --resume go with neither --noise nor --path");
        }

        if (outputs.Exists(file => settings.Options.Checkpoint is { } checkpoint && Path.GetFullPath(file.Path) == Path.GetFullPath(checkpoint)))
        {
            throw new InputException($"{settings.Options.Checkpoint}: two outputs cannot share one file");
        }

        long started = Stopwatch.GetTimestamp();
        SolveOptions options = settings.Options with { Start = settings.Options.Start ?? job.Start?.Invoke() };
        if (job.Maximises) options = options with { Optimum = -options.Optimum };
        (Report report, Observer observer) = settings.IsSingle
            ? SolveAll(job, model => model.InSingle, options, started, cancellation)
            : SolveAll(job, model => model.InDouble, options, started, cancellation);

        Plot?.Write(observer.Plot($"{verb}, method {settings.MethodName}", settings.Tolerance));
        FlushWarnings();
        Print(job.Maximises ? report.Negated() : report);
        return report.Status;
    }

    // One solve that stops short makes the whole job do so.
    private (Report, Observer) SolveAll<T>(Job job, Func<Model, Func<Solver<T>>?> generated, SolveOptions options, long started, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> SetUp()
        {
            Model model = job.SetUp();
            return Bind(model, generated(model));
        }

        Solver<T> solver = Solver<T>.Create(SetUp, cancellation);
        FlushWarnings();
        if (settings.Explains) (settings.IsJson ? terminal.Error : terminal.Output).WriteLine(solver.Explain().TrimEnd());

        Report? total = null;
        while (true)
        {
            (Solution<T> solution, Observer observer) = Solve(solver, options, cancellation);
            var report = Report.Of(solution, Stopwatch.GetElapsedTime(started));
            job.Hear?.Invoke(new Result(report, j => Tensors.ToDoubles(solution.Variables[j], null), i => Tensors.ToDoubles(solution.Duals[i], null)));
            total = total?.Then(report) ?? report;
            if (report.Status == SolveStatus.Cancelled || job.Next?.Invoke() is not { } next)
            {
                if (outputs.Exists(file => file != Plot)) job.Save(Tensors.ToDoubles(solution.X, job.Spare));
                return (total, observer);
            }

            options = options with { Start = Start.From(solution) };
            solver.Update(next.Declare());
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

    private (Solution<T>, Observer) Solve<T>(Solver<T> solver, SolveOptions options, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using ProgressBar? bar = terminal.Width is null ? null : new ProgressBar(terminal.Error, terminal.Width, settings.Options, settings.Tolerance);
        var observer = new Observer(bar, keepsHistory: Plot is not null);
        Solution<T> solution = solver.Solve(options with { Progress = observer }, cancellation);
        warnings.AddRange(solution.Warnings);
        return (solution, observer);
    }

    private void FlushWarnings()
    {
        foreach (string warning in warnings.Where(printed.Add)) terminal.Error.WriteLine($"prepdhg: warning: {Messages.Of(warning)}");
        warnings.Clear();
    }

    private void Print(Report report)
    {
        if (settings.IsJson)
        {
            terminal.Output.WriteLine(report.ToJson(figures.Select(figure => (figure.Key, figure.Value))));
            return;
        }

        foreach (string line in report.ToLines().Concat(figures.Select(figure => $"  {figure.Key,-14} {figure.Value:G12}")).Concat(remarks)) terminal.Output.WriteLine(line);
        terminal.Output.WriteLine(outputs.Count == 0 ? "Add -o FILE to save the result." : $"Wrote {string.Join(", ", outputs.Select(file => file.Path))}");
    }
}
