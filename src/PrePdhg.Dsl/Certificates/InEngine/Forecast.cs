using PrePdhg.Storing;

namespace PrePdhg.Certificates.InEngine;

/// <summary>What the closings of a solve have taught about its projections. All gaps are in units of one that is enough.</summary>
internal sealed class Forecast
{
    /// <summary>A tilt holds up the imbalance, so it stays slight unless the projections themselves lose this much.</summary>
    private const double HeavyLoss = 0.7;

    private const double TiltGrowth = 6;
    private const double LeastTilt = 0.05;

    /// <summary>A tilt that leaves more than this share of the loss has not helped.</summary>
    private const double KeptLoss = 0.9;

    /// <summary>A larger gap for each unit of imbalance may come from an early point, so no later repair starts by expecting it.</summary>
    private const double MostCarriedOver = 10;

    private double gapOfImbalance = 1.5;
    private double tilt = LeastTilt;

    // None until this repair has tilted.
    private double? lossBeforeTilt;
    private bool hasTiltFailed;

    /// <summary>As a share of the imbalance that is enough.</summary>
    public double Tilt => tilt;

    /// <summary>Whether a closing has shown the need for more than the least.</summary>
    public bool HasTilted => tilt > LeastTilt;

    /// <summary>The gap that a closing would leave.</summary>
    /// <param name="imbalance">As a share of the pulls, over the relative gap that is enough.</param>
    public double GapAt(double imbalance) => gapOfImbalance * imbalance;

    public void BeginRepair() => (gapOfImbalance, lossBeforeTilt, hasTiltFailed) = (Math.Min(gapOfImbalance, MostCarriedOver), null, false);

    /// <summary>Takes in a closing, and tells whether the tilt has grown.</summary>
    /// <param name="imbalance">What it had to cancel.</param>
    /// <param name="gap">What it left.</param>
    /// <param name="loss">The same before the duals were scaled into their domains.</param>
    public bool Note(double imbalance, double gap, double loss)
    {
        if (loss > KeptLoss * lossBeforeTilt) (tilt, hasTiltFailed) = (tilt / TiltGrowth, true);
        bool tilts = gap > 1 && loss > Math.Max(HeavyLoss, gap / 2) && tilt < 1 && !hasTiltFailed;
        lossBeforeTilt = tilts ? loss : null;
        if (tilts) tilt *= TiltGrowth;
        else if (gap > 0 && double.IsFinite(gap / imbalance)) gapOfImbalance = gap / imbalance;
        return tilts;
    }

    /// <summary>Takes in projections that ran out before the imbalance was small enough.</summary>
    public void NoteShortfall() => tilt = Math.Max(tilt / 2, LeastTilt);

    public void Persist(SolveState state)
    {
        state.Note(ref gapOfImbalance);
        state.Note(ref tilt);
    }
}
