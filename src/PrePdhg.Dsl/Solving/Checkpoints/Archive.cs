using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Storing;

namespace PrePdhg.Solving.Checkpoints;

/// <summary>The state of a scheme's solve just after the engine has measured, before anything has been made of that.</summary>
/// <param name="Scheme">The scheme.</param>
/// <param name="SolveState">The driver's numbers.</param>
/// <param name="Iterations">Those done.</param>
/// <param name="Steps">Its steps.</param>
/// <param name="Warnings">Those that the solve has added.</param>
internal sealed record Snapshot(Scheme Scheme, double[] SolveState, int Iterations, LearnedSteps Steps, string[] Warnings);

/// <summary>The checkpoint that one solve resumes from, and those that it writes.</summary>
internal sealed class Archive<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly BoundProblem<T> problem;
    private readonly Identity identity;
    private readonly FieldStream<T> fields;
    private long lastWritten = Stopwatch.GetTimestamp();

    private Archive(BoundProblem<T> problem, SolveOptions options)
    {
        this.problem = problem;
        identity = Identity.Of(problem, options);
        fields = new FieldStream<T>(problem.Engine);
        Options = options;
        if (options.Checkpoint is { } target) RequireWritable(target);
        if (options.Start?.CheckpointPath is { } path) Open(new SavedSolve(path, identity, problem.Bound));
    }

    /// <summary>The solve's options, with the start that a checkpoint stands for.</summary>
    public SolveOptions Options { get; private set; }

    /// <summary>The checkpoint, if the solve can go on from its exact state.</summary>
    public SavedSolve? Resumed { get; private set; }

    public List<string> Warnings { get; } = [];

    public bool Writes => Options.Checkpoint is not null;

    /// <summary>Ranks must ask together.</summary>
    public bool IsDue() => problem.Bound.AllReduce.Any(Stopwatch.GetElapsedTime(lastWritten) >= Options.CheckpointEvery);

    /// <summary>Whether the file has the state in which the solve ended.</summary>
    public bool IsCurrent { get; set; }

    private ProblemModel Model => problem.Plan.Model;

    /// <summary>None if the options ask for no checkpoint.</summary>
    public static Archive<T>? For(BoundProblem<T> problem, SolveOptions options) =>
        options.Checkpoint is null && options.Start?.CheckpointPath is null ? null : new(problem, options);

    /// <summary>Clears what a scheme keeps, so that no file gets whatever its memory held before.</summary>
    public void ClearState(Scheme scheme) => new Iterates<T>(problem).Clear([.. StateOf(scheme).Select(each => each.Field)]);

    public void Write(Snapshot state, List<string> warnings) => Replace(warnings, writer =>
    {
        Begin(writer, NewManifest(state.Iterations, state.Steps) with { LedgerLength = state.SolveState.Length, Warnings = state.Warnings });
        for (int j = 0; j < Model.X.Length; j++) fields.Write(writer, $"x{j}", state.Scheme.Answer[j]);
        WriteDuals(writer);
        writer.WriteCommon("state/ledger", state.SolveState);
        foreach ((string name, Field field) in StateOf(state.Scheme).Where(each => each.Name.Contains('/'))) fields.Write(writer, name, field);
        foreach ((int index, Call call) in CallsOf(state.Scheme).Index()) writer.WriteCommon($"state/call{index}", problem.Engine.Calls.MemoryOf(call).ToArray());
    });

    /// <summary>Fills the engine with the state of the checkpoint's scheme.</summary>
    public void Restore(Scheme scheme)
    {
        NpzReader reader = Resumed!.Reader;
        foreach ((string name, Field field) in StateOf(scheme)) fields.Read(reader, name, field);
        foreach ((int index, Call call) in CallsOf(scheme).Index())
        {
            Span<T> memory = problem.Engine.Calls.MemoryOf(call);
            using Stream entries = reader.Entries($"state/call{index}", problem.Bound.Precision.IsSingle, [memory.Length]);
            NpzReader.Fill(entries, memory);
        }
    }

    /// <summary>Writes the answer, unless the file has the exact state already. Such a solve is resumed by repeating it.</summary>
    public void Conclude(Solution<T> solution, List<string> warnings)
    {
        if (!Writes || IsCurrent) return;

        Replace(warnings, writer =>
        {
            Begin(writer, NewManifest(solution.Iterations, solution.Learned));
            foreach ((int j, Tensor<T> x) in solution.Variables.Index()) writer.Write<T>($"x{j}", problem.Bound.WholeShapeOf(Model.X[j].Space), DataArray.Of(x).CopyTo);
            WriteDuals(writer);
        });
    }

    public void Dispose() => Resumed?.Dispose();

    private void RequireWritable(string path)
    {
        using var writer = new CheckpointWriter(path, problem.Bound.Partition);
        if (writer.Fault() is { } cause) throw new ArgumentException($"The checkpoint {path} cannot be written: {cause}.");
    }

    private void Open(SavedSolve saved)
    {
        bool isSamePlan = saved.Manifest.Plan == identity.Plan;
        Resumed = saved;
        Options = Options with { Start = isSamePlan ? saved.FirstStart : saved.WarmStart };
        if (isSamePlan && saved.Manifest.LedgerLength > 0) return;

        saved.Dispose();
        Resumed = null;
        if (isSamePlan) return;
        Warnings.Add("The checkpoint is of another release, method, precision, engine or vector width, so the solve goes on from its variables and duals alone.");
    }

    // A full disk must not end a solve that is going well.
    private void Replace(List<string> warnings, Action<CheckpointWriter> write)
    {
        using var writer = new CheckpointWriter(Options.Checkpoint!, problem.Bound.Partition);
        write(writer);
        writer.Commit();
        if (writer.Fault() is { } cause)
        {
            string warning = $"The checkpoint {Options.Checkpoint} could not be written, and any earlier one is as it was: {cause}.";
            if (!warnings.Contains(warning)) warnings.Add(warning);
        }

        lastWritten = Stopwatch.GetTimestamp();
    }

    private Manifest NewManifest(int iterations, LearnedSteps steps)
    {
        Start? start = Options.Start;
        string kind = start is null ? "default" : start == Start.Zero ? "zero" : start == Start.Data ? "data" : "given";
        int[][] ShapesOf(DataArray[]? arrays, Field[] fields) => [.. fields.Take(arrays?.Length ?? 0).Select(field => problem.Bound.WholeShapeOf(field.Space))];
        return new Manifest
        {
            Structure = identity.Structure,
            Data = identity.Data,
            Plan = identity.Plan,
            IsSingle = problem.Bound.Precision.IsSingle,
            Iterations = iterations,
            Variables = Array.ConvertAll(Model.X, x => problem.Bound.WholeShapeOf(x.Space)),
            Duals = Array.ConvertAll(Model.DeclaredZ, z => problem.Bound.WholeShapeOf(z.Space)),
            Steps = steps,
            Start = new StoredStart(kind, ShapesOf(start?.Variables, Model.X), ShapesOf(start?.Duals, Model.Z), start?.Steps),
        };
    }

    private void Begin(CheckpointWriter writer, Manifest manifest)
    {
        var iterates = new Iterates<T>(problem);
        void WriteStart(string name, DataArray[]? arrays, Field[] like)
        {
            foreach ((int k, DataArray array) in (arrays ?? []).Index())
            {
                writer.Write<double>($"start/{name}{k}", problem.Bound.WholeShapeOf(like[k].Space), iterates.Fitted(array, like[k]).CopyTo);
            }
        }

        writer.WriteText(Manifest.FileName, manifest.ToJson());
        WriteStart("x", Options.Start?.Variables, Model.X);
        WriteStart("z", Options.Start?.Duals, Model.Z);
    }

    private void WriteDuals(CheckpointWriter writer)
    {
        for (int i = 0; i < Model.DeclaredZ.Length; i++) fields.Write(writer, $"z{i}", Model.Z[i], Model.FoldedWeightsOf(i));
    }

    // The answer and the plain duals are in the file anyway, under their own names.
    private IEnumerable<(string Name, Field Field)> StateOf(Scheme scheme)
    {
        string NameOf(Field field) =>
            Array.IndexOf(scheme.Answer, field) is >= 0 and var j ? $"x{j}"
            : Array.IndexOf(Model.DeclaredZ, field) is >= 0 and var i && Model.FoldedWeightsOf(i) is null ? $"z{i}"
            : $"state/field{field.Planes[0].Id}";

        Routine[] routines = [.. problem.Plan.RoutinesOf(scheme), .. Options.Average ? [problem.Plan.Average] : Array.Empty<Routine>()];
        IEnumerable<Field> used = routines.SelectMany(Uses.Planes).Select(plane => plane.Field).Where(field => field.Lifetime == Lifetime.State);
        return used.Union([.. Model.X, .. Model.Z]).OrderBy(field => field.Planes[0].Id).Select(field => (NameOf(field), field));
    }

    private static IEnumerable<Call> CallsOf(Scheme scheme) =>
        scheme.Iterate.AllSteps.Concat(scheme.Measure.AllSteps).OfType<Call>().Where(call => call.Operation.HasMemory);
}
