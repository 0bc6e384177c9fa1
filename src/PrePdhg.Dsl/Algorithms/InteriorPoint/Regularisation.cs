using PrePdhg.Storing;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// The least stiffness of a column, against the usual ratio of slope to point. With too little, tiny pivots cost the factor its
/// digits. With too much, x creeps along directions of tiny cost, and the dual residual stays.
/// </summary>
internal sealed class Regularisation
{
    private const double Usual = 1e-13;
    private const int MostRaises = 6;
    private const int MostCuts = 4;

    /// <summary>A Newton step may miss its equations by this share of the error.</summary>
    private const double Inexactness = 0.01;

    /// <summary>Below this error, that miss is not worth a change of the metric.</summary>
    private const double FineError = 1e-7;

    /// <summary>Below this one, the residuals are rounding.</summary>
    private const double Rounding = 1e-13;

    private int decades;

    public double Stiffness => Usual * Math.Pow(10, decades);

    /// <summary>Raises it tenfold if a step was too inexact, and tells whether it has.</summary>
    /// <param name="miss">By how much the step missed its equations, against the usual entry.</param>
    /// <param name="error">That of the path.</param>
    public bool TryRaise(double miss, double error)
    {
        if (!(miss > AllowedAt(error)) || decades == MostRaises) return false;
        decades++;
        return true;
    }

    /// <summary>Cuts it tenfold if the factor has digits to spare. Call it when it may be what holds the residuals up.</summary>
    public void Ease(double miss, double error)
    {
        if (error > Rounding && miss < AllowedAt(error) / 10 && decades > -MostCuts) decades--;
    }

    public void Persist(SolveState state) => state.Note(ref decades);

    private static double AllowedAt(double error) => Inexactness * Math.Clamp(error, FineError, 1);
}
