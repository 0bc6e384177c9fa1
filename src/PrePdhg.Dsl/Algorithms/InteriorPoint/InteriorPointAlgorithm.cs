using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Algorithms.CoordinateDescent;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Solving;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// Runs the methods for matrices in one solve. Sweeps go first where they fit, and the interior-point method gets its one turn
/// once the work so far matches its likely cost. They leave the engine alone, so its schemes can take over if both fail.
/// </summary>
internal sealed class MatrixRun<T>(Attempt<T> attempt, MatrixPlan plan)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The interior-point method is due when it is likely to cost this many times the work so far.</summary>
    private const double Impatience = 2;

    /// <summary>A scheme that needs fewer iterations than this never pays for writing its operators out.</summary>
    private const int LeastWait = 200;

    /// <summary>A judge may always spend this much on a factorisation.</summary>
    private const double CheapFactor = 1e6;

    private bool hasTriedInterior;
    private MatrixMethod? method;

    // Finding the cost of a factor is work too, so it is only asked for when the budget has doubled.
    private double nextInquiry;

    /// <summary>The point of the verdict, once there is one.</summary>
    public AuditedPoint? Answer => Judge.Last;

    /// <summary>Whether one of its methods has run.</summary>
    public bool HasBegun => hasTriedInterior || method is not null;

    private SeparableProblem Problem => plan.Problem!;

    private Team Team => attempt.Problem.Engine.Team;

    private MatrixJudge<T> Judge => field ??= new MatrixJudge<T>(attempt, Problem, Team);

    /// <summary>None if the problem or the options rule these methods out. Without a tolerance, or with means, a user wants the iterates of a scheme.</summary>
    public static MatrixRun<T>? For(Attempt<T> attempt) =>
        attempt.Problem.Matrices is { } plan && attempt.Rules.Tolerance > 0 && !attempt.Options.Average ? new MatrixRun<T>(attempt, plan) : null;

    /// <summary>It gives no solution if the schemes go first, or must take over.</summary>
    public Solution<T>? SolveFirst()
    {
        if (!plan.GoesFirst) return null;

        PrimalDualPair start = StartOf(attempt.Options.Start);
        SolveStatus? status;
        try
        {
            using StopScope scope = attempt.Stop.Strict();
            status = Begin(start);
        }
        catch (SolveStoppedException stopped)
        {
            status = stopped.Status;
        }

        if (status is not { } end) return null;
        Answer answer = Attempt<T>.IsShort(end) ? AnswerSoFar(start) : attempt.Adopt(Answer!);
        attempt.Warnings.InsertRange(0, attempt.Problem.Warnings);
        return attempt.Conclude(end, answer, LearnedSteps.None(attempt.Problem.Plan.Model.Terms.Length));
    }

    /// <summary>The same after so many iterations of a scheme.</summary>
    public SolveStatus? TakeTurnAfterIterations(int iterations) =>
        iterations < LeastWait || hasTriedInterior || plan.Problem is null
            ? null
            : TakeTurnAfter(iterations * ((2 * Problem.A.PassCost) + Problem.F.Count + Problem.G.Count));

    /// <summary>Gives the interior-point method its turn, if other methods have spent enough. It gives none if the solve must go on.</summary>
    public SolveStatus? TakeTurnAfter(double spent)
    {
        if (hasTriedInterior || spent < nextInquiry) return null;
        nextInquiry = 2 * spent;
        return plan.SystemWithin(Impatience * spent) is { } system ? RunInterior(system) : null;
    }

    public void Persist(SolveState state) => state.Note(ref nextInquiry);

    private SolveStatus? Begin(PrimalDualPair start)
    {
        if (attempt.Limit is { } limit) return limit;
        if (!plan.Sweeps) return IsSolvedAlready(start) ? SolveStatus.Solved : RunInterior(plan.SystemWithin(double.MaxValue));

        var own = new PrimalDualPair([.. start.X], [.. start.Z]);
        double tolerance = attempt.Rules.Tolerance;
        MatrixMethod sweeps = plan.SweepsColumns ? new ColumnDescent(Problem, own, tolerance, Team) : RowDescent.Create(Problem, own, tolerance, Team);
        nextInquiry = CentralPath.LeastCostOf(Problem.A) / Impatience;
        while (true)
        {
            method = sweeps;
            if ((Conclude(sweeps) ?? TakeTurnAfter(sweeps.Spent)) is { } status) return status;
            if (sweeps.HasStalled) return hasTriedInterior ? null : RunInterior(plan.SystemWithin(100 * sweeps.Spent));
            Advance(sweeps, hasTriedInterior ? double.PositiveInfinity : nextInquiry);
        }
    }

    // The interior-point method cannot use a start.
    private bool IsSolvedAlready(PrimalDualPair start) => attempt.Options.Start is { Duals.Length: > 0 } && Judge.Accepts(start, 0);

    private SolveStatus? RunInterior(SaddleSystem? system)
    {
        hasTriedInterior = true;
        attempt.Stop.IsLatched = false;
        if (system is null) return null;
        Judge.System = system;

        var interior = new CentralPath(Problem, system, attempt.Rules.Tolerance, seeksFeasibility: false, Team);
        method = interior;
        if (RunUntilStalled(interior) is { } status) return status;

        ProblemModel model = attempt.Problem.Plan.Model;
        if ((model.MayBeInfeasible || model.MayBeUnbounded) && LookForRays(system, interior) is { } ray) return ray;
        interior.Persevere();
        return RunUntilStalled(interior);
    }

    private SolveStatus? RunUntilStalled(CentralPath interior)
    {
        while (!interior.HasStalled)
        {
            Advance(interior, double.PositiveInfinity);
            if (Conclude(interior) is { } status) return status;
        }

        return null;
    }

    // The least miss of the constraints always exists. If it is not zero its duals prove that, and if it is, x may have been running off.
    private SolveStatus? LookForRays(SaddleSystem system, CentralPath stalled)
    {
        Auditor<T> auditor = attempt.Auditor;
        var search = new CentralPath(Problem, system, attempt.Rules.Tolerance, seeksFeasibility: true, Team);
        while (!search.HasStalled)
        {
            Advance(search, double.PositiveInfinity);
            foreach (PrimalDualPair point in search.Offers())
            {
                AuditedPoint audited = Judge.Audit(point);
                auditor.Audit.Allow(1000);
                if (!auditor.HasSeenFeasible && auditor.Audit.Rays.ProveInfeasible(audited.W)) return SolveStatus.Infeasible;
                if (!auditor.HasSeenFeasible) continue;
                return auditor.Audit.Rays.ProveDescent(stalled.Heading) ? SolveStatus.Unbounded : null;
            }

            if (attempt.Limit is { } limit) return limit;
        }

        return null;
    }

    private void Advance(MatrixMethod running, double mostSpent)
    {
        int before = running.Iterations;
        running.Advance(attempt.Options.MaxIterations - attempt.Iterations, mostSpent);
        attempt.Iterations += running.Iterations - before;
    }

    private SolveStatus? Conclude(MatrixMethod running)
    {
        foreach (PrimalDualPair point in running.Offers())
        {
            if (!Judge.Accepts(point, mostCost: (2 * running.Spent) + CheapFactor)) continue;
            attempt.Report(attempt.Rules.Assess(Answer!.Findings), new Place([], Answer.X));
            return SolveStatus.Solved;
        }

        // An estimate must not claim what no judge has found.
        double error = Math.Max(running.Error, 2 * attempt.Rules.Tolerance);
        var estimate = new Verdict(running.Objective, 0, StoppingRule.Residuals, error);
        if (double.IsFinite(error)) attempt.Report(estimate, new Place([], attempt.Options.Watch is null ? null : running.Point.X));
        return attempt.Limit;
    }

    private Answer AnswerSoFar(PrimalDualPair start)
    {
        PrimalDualPair point = method?.Point is { } last && TensorPrimitives.IsFiniteAll<double>([.. last.X, .. last.Z]) ? last : start;
        bool isSettled = Judge.Glance(point, mostCost: 0).Infeasibility == 0;
        using StopScope scope = attempt.Stop.Lenient();
        try
        {
            return attempt.Adopt(isSettled ? Answer! : Judge.Audit(point));
        }
        catch (SolveStoppedException)
        {
            Answer answer = attempt.Adopt(Answer!);
            return answer with { Verdict = answer.Verdict with { IsEstimate = true }, IsCutShort = true };
        }
    }

    private PrimalDualPair StartOf(Start? given)
    {
        Engine<T> engine = attempt.Problem.Engine;
        ProblemModel model = attempt.Problem.Plan.Model;
        if (given is null || given == Start.Data || given == Start.Zero) return Problem.Confined(new double[Problem.F.Count], new double[Problem.G.Count]);

        attempt.Iterates.Write(given);
        return Problem.Confined(engine.Transfer.ReadDoubles(model.X), Problem.SlopesOf(engine.Transfer.ReadDoubles(model.Z)));
    }
}
