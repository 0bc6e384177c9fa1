using PrePdhg.Certificates;
using PrePdhg.Compiler.Ir;
using PrePdhg.Solving;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.PrimalDual;

// Which point a solve returns, and with what evidence.
internal sealed partial class Run<T>
{
    /// <summary>A repair costs at least this many iterations, so a shorter solve ends without one.</summary>
    private const int IterationsWorthARepair = 20;

    /// <summary>The point at which a method outside the engine reached a verdict.</summary>
    private AuditedPoint? foundAnswer;

    private Solution<T> Finish(SolveStatus status)
    {
        Answer answer = foundAnswer is not null ? attempt.Adopt(foundAnswer)
            : status == SolveStatus.Solved ? new Answer(scheme.Answer, verdict, judge.Audited)
            : BestSoFar(status);
        if (Attempt<T>.IsShort(status) && setup.LackOfAudit is { } lack) warnings.Add(lack);

        // The answer then takes their place.
        foreach (Plane mark in plan.Measurement.Marks.SelectMany(field => field.Planes)) engine.Discard(mark);
        return attempt.Conclude(status, answer, steering.Learned);
    }

    private Answer BestSoFar(SolveStatus status)
    {
        bool wantsBest = options.KeepBest ?? (steering.Adapts || status != SolveStatus.IterationLimit);
        bool keepsBest = status == SolveStatus.NumericalFailure || (Attempt<T>.IsShort(status) && wantsBest);
        bool isCurrent = bestIsCurrent || !keepsBest || best.HasDiverged;
        Estimate point = isCurrent ? current : best;
        Answer answer = Examine(isCurrent ? scheme.Answer : plan.Measurement.Best, point, status);

        if (!keepsBest || factored?.Best is not { } other) return answer;
        Verdict otherVerdict = rules.Assess(other.Findings);
        bool areFeasible = Math.Max(otherVerdict.Infeasibility, answer.Verdict.Infeasibility) <= rules.FeasibilityLimit;
        bool isOwnBetter = areFeasible ? answer.Verdict.Objective <= otherVerdict.Objective : answer.Verdict.Error <= otherVerdict.Error;
        return isOwnBetter && !point.HasDiverged ? answer : attempt.Adopt(other);
    }

    // Unless no tolerance was asked for, the constraints are judged row by row, and the dual is repaired if there is time.
    private Answer Examine(Field[] fields, in Estimate point, SolveStatus status)
    {
        Verdict measured = rules.Assess(point, meter.CanCertify);
        bool repairs = status is SolveStatus.IterationLimit or SolveStatus.NumericalFailure && Iterations >= IterationsWorthARepair && !meter.CanCertify;
        bool isSettled = !measured.IsEstimate || (point.MeetsConstraints && !repairs && measured.Error > rules.Tolerance);
        if (isSettled || point.HasDiverged || rules.Tolerance == 0) return new Answer(fields, measured, null);

        using StopScope scope = stop.Lenient();
        try
        {
            if (repairs && !current.HasDiverged && judge.CanRepair(scheme, point))
            {
                judge.Repair(point, Iterations);
                if (double.IsFinite(rules.Bound)) return new Answer(fields, judge.AssessRepaired(point), null);
            }

            if (!setup.CanAudit) return new Answer(fields, measured, null);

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
}
