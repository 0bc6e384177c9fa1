using PrePdhg.Compiler.Ir;
using PrePdhg.Driver.Judging;
using PrePdhg.Engines;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Threading;

namespace PrePdhg.Driver;

// Which point a solve returns, and with what evidence.
internal sealed partial class Run<T>
{
    /// <summary>A repair costs at least this many iterations, so a shorter solve ends without one.</summary>
    private const int IterationsWorthARepair = 20;

    /// <summary>The point at which the factored metric reached a verdict.</summary>
    private AuditedPoint? factoredAnswer;

    private Solution<T> Finish(SolveStatus status)
    {
        Answer answer = factoredAnswer is not null ? Adopt(factoredAnswer)
            : status == SolveStatus.Solved ? new Answer(scheme.Answer, verdict, judge.Audited)
            : BestSoFar(status);
        if (status == SolveStatus.IterationLimit && answer.IsCutShort) status = stop.Status!.Value;
        if (status != SolveStatus.Cancelled && rules.IsMet(answer.Verdict) && IsShort(status)) status = SolveStatus.Solved;
        if (status != SolveStatus.Cancelled && rules.Tolerance > 0 && IsShort(status)) warnings.Add(Shortfall.Of(setup, rules, answer.Verdict, answer.Audited?.Findings, status));

        // The answer then takes their place.
        foreach (Plane mark in plan.Measurement.Marks.SelectMany(field => field.Planes)) engine.Discard(mark);
        return new Solution<T>(iterates.Duals(plan.Model.Z))
        {
            Variables = answer.Audited is { } audited ? iterates.Shape(audited.X, plan.Model.X) : iterates.Read(answer.Fields),
            AverageVariables = options.Average ? iterates.Read(plan.Averages[..plan.Model.X.Length]) : [],
            AverageDuals = options.Average ? iterates.Duals(plan.Averages[plan.Model.X.Length..]).Value : [],
            Status = status,
            Objective = answer.Verdict.Objective,
            Bound = status == SolveStatus.Unbounded ? double.NegativeInfinity : rules.Bound,
            Infeasibility = answer.Verdict.Infeasibility,
            Error = answer.Verdict.Error,
            Rule = answer.Verdict.Rule,
            Iterations = Iterations,
            Engine = engine is Interpreter<T> ? SolverEngine.Interpreted : SolverEngine.Generated,
            Learned = steering.Learned,
            DeclaredTerms = plan.Model.DeclaredZ.Length,
            Warnings = warnings,
            Elapsed = Elapsed,
        };
    }

    private static bool IsShort(SolveStatus status) => status is not (SolveStatus.Solved or SolveStatus.Infeasible or SolveStatus.Unbounded);

    private Answer BestSoFar(SolveStatus status)
    {
        bool wantsBest = options.KeepBest ?? (steering.Adapts || status != SolveStatus.IterationLimit);
        bool keepsBest = status == SolveStatus.NumericalFailure || (IsShort(status) && wantsBest);
        bool isCurrent = bestIsCurrent || !keepsBest || best.HasDiverged;
        Evidence point = isCurrent ? current : best;
        Answer answer = Examine(isCurrent ? scheme.Answer : plan.Measurement.Best, point, status);

        if (!keepsBest || factored?.Best is not { } other) return answer;
        Verdict otherVerdict = rules.Assess(other.Findings);
        bool areFeasible = Math.Max(otherVerdict.Infeasibility, answer.Verdict.Infeasibility) <= rules.FeasibilityLimit;
        bool isOwnBetter = areFeasible ? answer.Verdict.Objective <= otherVerdict.Objective : answer.Verdict.Error <= otherVerdict.Error;
        return isOwnBetter && !point.HasDiverged ? answer : Adopt(other);
    }

    // Unless no tolerance was asked for, the constraints are judged row by row, and the dual is repaired if there is time.
    private Answer Examine(Field[] fields, in Evidence point, SolveStatus status)
    {
        Verdict measured = rules.Assess(point, meter.CanCertify);
        bool repairs = status is SolveStatus.IterationLimit or SolveStatus.NumericalFailure && Iterations >= IterationsWorthARepair && !meter.CanCertify;
        bool isSettled = !measured.IsEstimate || (point.MeetsConstraints && !repairs && measured.Error > rules.Tolerance);
        if (isSettled || point.HasDiverged || rules.Tolerance == 0) return new Answer(fields, measured, null);

        using var scope = StopScope.By(stop.ThrowIfOverdue);
        try
        {
            if (repairs && !current.HasDiverged && judge.CanRepair(scheme, point))
            {
                judge.Repair(point, Iterations);
                if (double.IsFinite(rules.Bound)) return new Answer(fields, judge.AssessRepaired(point), null);
            }

            AuditedPoint audited = auditor.Inspect(fields);
            if (repairs) audited = auditor.Repair(audited, Iterations);
            return new Answer(fields, rules.Assess(audited.Findings), audited);
        }
        catch (SolveStoppedException)
        {
            warnings.Add("The solve stopped before its point was judged row by row, so its infeasibility and error are estimates over all rows together.");
            return new Answer(fields, measured, null) { IsCutShort = true };
        }
    }

    // The engine takes the duals, because a solution reads them from there.
    private Answer Adopt(AuditedPoint point)
    {
        iterates.Write(auditor.Audit.Problem.DeclaredDuals(point.W), plan.Model.Z);
        return new Answer([], rules.Assess(point.Findings), point);
    }

    /// <param name="Fields">Where the point lies in the engine.</param>
    /// <param name="Verdict">What is reported of it.</param>
    /// <param name="Audited">Its audit, which then holds the point.</param>
    private sealed record Answer(Field[] Fields, Verdict Verdict, AuditedPoint? Audited)
    {
        /// <summary>Whether its audit was interrupted.</summary>
        public bool IsCutShort { get; init; }
    }
}
