using PrePdhg.Certificates.InEngine;
using PrePdhg.Compiler.Methods.Proofs;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.Residuals;

/// <summary>What the measured points of one solve share.</summary>
/// <param name="Meter">Reads their measurements.</param>
/// <param name="Pacing">Spaces their proofs.</param>
/// <param name="Repair">The engine's own way to a bound, if it has one.</param>
/// <param name="RowChecks">Its own ways to judge constraints.</param>
internal sealed record MeasuredProofs(ResidualMeter Meter, ProofPacing Pacing, EngineRepair? Repair, RowCheck[] RowChecks)
{
    /// <summary>The one for the scheme that runs.</summary>
    public RowCheck? RowCheck
    {
        get
        {
            // A lambda would allocate in every measurement.
            foreach (RowCheck check in RowChecks)
            {
                if (check.Point == Meter.Scheme.Answer) return check;
            }

            return null;
        }
    }

    public void Persist(SolveState state)
    {
        Meter.Persist(state);
        Pacing.Persist(state);
        state.Section(Repair is null ? null : Repair.Persist);
    }
}
