using PrePdhg.Storing;

namespace PrePdhg.Algorithms;

/// <summary>Notices when a solve has stopped getting better.</summary>
/// <param name="start">The iteration from which it watches.</param>
/// <param name="patience">The fewest iterations without gain that count as a stall.</param>
internal sealed class StallDetector(int start, long patience = 150)
{
    /// <summary>Even the slowest convergent case, an error that falls as 1/√k, gains more than this while the count triples.</summary>
    public const double Gain = 0.7;

    private double record = double.PositiveInfinity;
    private int recordAge;

    /// <summary>The least error seen.</summary>
    public double Least { get; private set; } = double.PositiveInfinity;

    public void Note(int iteration, double error)
    {
        Least = Math.Min(Least, error);
        if (error < Gain * record) (record, recordAge) = (error, iteration - start);
    }

    public bool HasStalled(int iteration) => iteration - start - recordAge > Math.Max(patience, 2L * recordAge);

    public void Persist(SolveState state)
    {
        state.Note(ref start);
        patience = (long)state.Pass((double)patience);
        state.Note(ref record);
        state.Note(ref recordAge);
        Least = state.Pass(Least);
    }
}
