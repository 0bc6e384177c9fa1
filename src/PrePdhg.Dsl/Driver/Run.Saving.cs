using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Driver.Checkpoints;
using PrePdhg.Driver.Stepping;
using PrePdhg.Threading;

namespace PrePdhg.Driver;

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

        var ledger = new Ledger { IsShared = setup.Problem.Slabs is not null };
        Record(ledger);
        snapshot = new Snapshot(scheme, ledger.ToArray(), Iterations, steering.Learned, [.. warnings.Skip(earlierWarnings)]);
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
        Record(new Ledger(saved.Entries<double>("state/ledger", [saved.Manifest.LedgerLength])) { IsShared = setup.Problem.Slabs is not null });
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

    private void Record(Ledger ledger)
    {
        Scheme recorded = Schemes[ledger.Pass(Array.IndexOf(Schemes, scheme))];
        if (recorded != scheme) steering = Steering.For(setup, scheme = recorded, null);

        attempt.Iterations = ledger.Pass(Iterations);
        ledger.Note(ref iteration);
        ledger.Note(ref errorAtRestart);
        ledger.Note(ref mustStart);
        ledger.Note(ref mustRewind);
        ledger.Note(ref hasMarks);
        ledger.Note(ref retreats);
        ledger.Note(ref nextStallAudit);
        ledger.Note(ref nextNormCheck);
        ledger.Note(ref stalledError);
        ledger.Note(ref lastGain);
        RecordScalars(ledger);
        ledger.Note(engine.Totals);
        best = best.Through(ledger);

        pacing.Record(ledger);
        watchdog.Record(ledger);
        steering.Record(ledger);
        rules.Record(ledger);
        meter.Record(ledger);
        judge.Record(ledger);
        auditor.Record(ledger);
        rays.Record(ledger);
        focus?.Record(ledger);
        RecordInquiries(ledger);
    }

    // Those with a source come from the data.
    private void RecordScalars(Ledger ledger)
    {
        foreach (Scalar control in plan.Storage.Scalars.Where(scalar => scalar.Source is null)) engine.Bound[control] = ledger.Pass(engine.Bound[control]);
    }

    // The tolerance decides whether there are any, and may differ when the solve is resumed.
    private void RecordInquiries(Ledger ledger)
    {
        if (ledger.Pass(search is not null)) search?.Record(ledger);
        else if (ledger.Pass(matrices is not null)) matrices?.Record(ledger);
    }
}
