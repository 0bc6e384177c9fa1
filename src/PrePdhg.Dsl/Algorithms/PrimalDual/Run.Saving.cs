using PrePdhg.Algorithms.PrimalDual.Steps;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Solving.Checkpoints;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.PrimalDual;

// How a solve is saved and resumed. Its state is taken after the engine has measured and before the driver has read that.
// So a measurement that only the stop caused leaves no trace, and a resumed solve makes the decisions of an unbroken one.
internal sealed partial class Run<T>
{
    private readonly int earlierWarnings;

    /// <summary>The state at the last measurement, until the solve moves on from there.</summary>
    private Snapshot? snapshot;

    /// <summary>Whether the engine holds the measurement that ends the present stretch.</summary>
    private bool isMeasured;

    /// <summary>The methods outside the engine keep their state to themselves.</summary>
    private bool Saves => attempt.Archive is { Writes: true } && factored is not { HasBegun: true } && matrices is not { HasBegun: true };

    private void Save()
    {
        if (attempt.Archive is not { } archive) return;

        archive.IsCurrent = false;
        if (!Saves) return;

        var state = new SolveState { IsShared = setup.Problem.Slabs is not null };
        Persist(state);
        snapshot = new Snapshot(scheme, state.ToArray(), Iterations, steering.Learned, [.. warnings.Skip(earlierWarnings)]);
        stop.Poll();
        if (Limit is null && !archive.IsDue()) return;

        archive.Write(snapshot, warnings);
        archive.IsCurrent = true;
    }

    private void SaveEnd()
    {
        stop.IsLatched = false;
        if (attempt.Archive is not { Writes: true } archive) return;

        if (snapshot is not null && !archive.IsCurrent) archive.Write(snapshot, warnings);
        archive.IsCurrent = snapshot is not null;
    }

    private void Resume(SavedSolve saved) => saved.Reading(() =>
    {
        Persist(new SolveState(saved.Entries<double>("state/ledger", [saved.Manifest.LedgerLength])) { IsShared = setup.Problem.Slabs is not null });
        attempt.Archive!.Restore(scheme);
        warnings.AddRange(saved.Manifest.Warnings);
        return scheme;
    });

    // The stretch in which the solve stopped has had its preparation.
    private SolveStatus? FinishStretch()
    {
        stop.IsLatched = Saves;
        int next = pacing.NextMeasurement(iteration - 1, Iterations - iteration);
        isMeasured = next <= iteration;

        // The state has the totals, but not their parts in each tile.
        if (isMeasured && focus is not null) MeasureTiles();
        return IterateAndDecide(next);
    }

    private void MeasureTiles()
    {
        using var shield = StopScope.Never();
        double[] totals = [.. engine.Totals];
        engine.Run(scheme.Measure);
        totals.CopyTo(engine.Totals, 0);
    }

    private void Persist(SolveState state)
    {
        Scheme recorded = Schemes[state.Pass(Array.IndexOf(Schemes, scheme))];
        if (recorded != scheme) steering = StepControl.For(setup, scheme = recorded, null);

        attempt.Iterations = state.Pass(Iterations);
        state.Note(ref iteration);
        state.Note(ref errorAtRestart);
        state.Note(ref mustStart);
        state.Note(ref mustRewind);
        state.Note(ref hasMarks);
        state.Note(ref retreats);
        state.Note(ref nextStallAudit);
        state.Note(ref nextNormCheck);
        state.Note(ref stalledError);
        state.Note(ref lastGain);
        RecordScalars(state);
        state.Note(engine.Totals);
        best = best.Through(state);

        pacing.Persist(state);
        watchdog.Persist(state);
        steering.Persist(state);
        rules.Persist(state);
        meter.Persist(state);
        judge.Persist(state);
        auditor.Persist(state);
        rays.Persist(state);
        focus?.Persist(state);
        RecordInquiries(state);
    }

    // Those with a source come from the data.
    private void RecordScalars(SolveState state)
    {
        foreach (Scalar control in plan.Storage.Scalars.Where(scalar => scalar.Source is null)) engine.Bound[control] = state.Pass(engine.Bound[control]);
    }

    // The tolerance decides whether there are any, and may differ when the solve is resumed.
    private void RecordInquiries(SolveState state)
    {
        if (state.Pass(search is not null)) search?.Persist(state);
        else if (state.Pass(matrices is not null)) matrices?.Persist(state);
    }
}
