using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Certificates;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Solving.Checkpoints;
using PrePdhg.Threading;

namespace PrePdhg.Solving;

/// <summary>What all the methods of one solve share: its options, clock, best bound and auditor.</summary>
internal sealed class Attempt<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Attempt(BoundProblem<T> problem, SolveOptions options, CancellationToken cancellation)
    {
        Problem = problem;
        Options = options;
        Stop = new StopSignal(options.TimeLimit, cancellation, problem.Peers);
        Rules = new StoppingRules(options, problem.Bound.Precision);
        Auditor = new Auditor<T>(problem, Rules);
        Iterates = new Iterates<T>(problem);
        problem.Forget();
    }

    public BoundProblem<T> Problem { get; }

    public SolveOptions Options { get; }

    public StopSignal Stop { get; }

    public StoppingRules Rules { get; }

    public Auditor<T> Auditor { get; }

    public Iterates<T> Iterates { get; }

    /// <summary>The user's tensors for the answer, if there are any.</summary>
    public IReadOnlyList<Tensor<T>>? Targets { get; init; }

    public Loan? Loan { get; init; }

    /// <summary>The checkpoints of this solve, if it reads or writes any.</summary>
    public Archive<T>? Archive { get; init; }

    /// <summary>Those of all methods together.</summary>
    public int Iterations { get; set; }

    public List<string> Warnings { get; } = [];

    /// <summary>Why the solve must end now, if it must.</summary>
    public SolveStatus? Limit => Stop.Status is not SolveStatus.Cancelled && Iterations >= Options.MaxIterations ? SolveStatus.IterationLimit : Stop.Status;

    public static bool IsShort(SolveStatus status) => status is not (SolveStatus.Solved or SolveStatus.Infeasible or SolveStatus.Unbounded);

    public void Report(in Verdict latest, Place point)
    {
        var progress = new SolveProgress
        {
            Iteration = Iterations,
            Objective = latest.Objective,
            Bound = Rules.Bound,
            Infeasibility = latest.Infeasibility,
            Error = latest.Error,
            Elapsed = Stop.Elapsed,
        };

        // The listener may use the library too.
        using var shield = StopScope.Never();
        Options.Progress?.Report(progress);
        if (Options.Watch is not { } watch) return;

        var view = new PointView<T>(Problem.Bound, Iterates, point);
        try
        {
            watch(new SolveView(progress, view));
        }
        finally
        {
            view.Close();
        }
    }

    /// <summary>Gives the engine the duals of a point that was found outside it, because a solution reads them from there.</summary>
    public Answer Adopt(AuditedPoint point)
    {
        ProblemModel model = Problem.Plan.Model;
        bool hasInnerRows = model.Terms.Any(term => term.G.Pieces[0].Atom is WholeAtom { HasRows: true });
        Iterates.Write(hasInnerRows ? Auditor.Audit.Problem.DeclaredDuals(point.W) : point.W[point.X.Length..], model.Z);
        return new Answer([], Rules.Assess(point.Findings), point);
    }

    /// <param name="status">Why the methods stopped.</param>
    /// <param name="answer">The point. The engine holds its duals.</param>
    /// <param name="learned">The steps for a warm start.</param>
    public Solution<T> Conclude(SolveStatus status, Answer answer, LearnedSteps learned)
    {
        if (status == SolveStatus.IterationLimit && answer.IsCutShort) status = Stop.Status!.Value;
        if (status != SolveStatus.Cancelled && Rules.IsMet(answer.Verdict) && IsShort(status)) status = SolveStatus.Solved;
        if (status != SolveStatus.Cancelled && Rules.Tolerance > 0 && IsShort(status))
        {
            Warnings.Add(Shortfall.Of(Problem, Rules, answer.Verdict, answer.Audited?.Findings, status));
        }

        Plan plan = Problem.Plan;
        return new Solution<T>(Iterates.Duals(plan.Model.Z, Loan))
        {
            Variables = VariablesOf(answer),
            AverageVariables = Options.Average ? Iterates.Read(plan.Averages[..plan.Model.X.Length]) : [],
            AverageDuals = Options.Average ? Iterates.Duals(plan.Averages[plan.Model.X.Length..]).Value : [],
            Status = status,
            Objective = answer.Verdict.Objective,
            Bound = status == SolveStatus.Unbounded ? double.NegativeInfinity : Rules.Bound,
            Infeasibility = answer.Verdict.Infeasibility,
            Error = answer.Verdict.Error,
            Rule = answer.Verdict.Rule,
            Iterations = Iterations,
            Engine = Problem.Engine is Interpreter<T> ? SolverEngine.Interpreted : SolverEngine.Generated,
            Learned = learned,
            DeclaredTerms = plan.Model.DeclaredZ.Length,
            ComplexVariables = Array.ConvertAll(plan.Model.X, x => x.Space.IsComplex),
            ComplexDuals = Array.ConvertAll(plan.Model.Z, z => z.Space.IsComplex),
            Warnings = Warnings,
            Elapsed = Stop.Elapsed,
        };
    }

    private Tensor<T>[] VariablesOf(Answer answer)
    {
        if (Targets is null) return answer.Audited is { } audited ? Iterates.Shape(audited.X, Problem.Plan.Model.X) : Iterates.Read(answer.Fields);

        for (int j = 0; j < Targets.Count; j++) Iterates.Copy(new Place(answer.Fields, answer.Audited?.X), j, Targets[j]);
        return [.. Targets];
    }
}

/// <summary>The point that a solve returns.</summary>
/// <param name="Fields">Where it lies in the engine.</param>
/// <param name="Verdict">What is reported of it.</param>
/// <param name="Audited">Its audit, which then holds the point.</param>
internal sealed record Answer(Field[] Fields, Verdict Verdict, AuditedPoint? Audited)
{
    /// <summary>Whether its audit was interrupted.</summary>
    public bool IsCutShort { get; init; }
}
