using PrePdhg.Compiler.Ir;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Roots;

/// <summary>
/// Cholesky's method for a positive semidefinite Q, which gives an R with RᵀR = Q and as many rows as Q has rank. It works as if
/// the diagonal were scaled to ones. Small pivots wait for later stages, so that none divides what should have come before it.
/// </summary>
/// <param name="diagonal">That of Q, which is not negative.</param>
/// <param name="order">That in which to try the pivots of each stage.</param>
internal abstract class SemidefiniteRoot(double[] diagonal, int[] order)
{
    /// <summary>The share of its diagonal entry that a pivot of each stage must have kept.</summary>
    private static readonly double[] Stages = [1e-1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12, double.NegativeInfinity];

    /// <summary>Shares of a tolerance that are added to the diagonal, where rounding has made a pivot of a singular Q negative.</summary>
    private static readonly double[] Shifts = [0, 1e-4, 1e-2, 1];

    private readonly double[] pivots = new double[diagonal.Length];

    /// <summary>The column at which Q was last seen to be indefinite.</summary>
    public int Failure { get; private set; }

    /// <summary>The columns whose pivots have been taken or dropped.</summary>
    protected bool[] IsDone { get; } = new bool[diagonal.Length];

    /// <param name="tolerance">How far below zero an eigenvalue of the scaled Q may lie.</param>
    public bool TryFactor(double tolerance) => Shifts.Any(shift => TryFactor(tolerance, shift * tolerance));

    /// <summary>Drops all rows.</summary>
    protected abstract void Clear();

    /// <summary>A row of what the rows so far leave of Q, in the other columns that are not done.</summary>
    protected abstract List<(int Column, double Value)> Remainder(int row);

    /// <summary>Adds the row of R that has the pivot's root in this column, and the remainder over that root in the others.</summary>
    protected abstract void AddRow(int column, double root, List<(int Column, double Value)> remainder);

    private bool TryFactor(double tolerance, double shift)
    {
        Clear();
        Array.Clear(IsDone);
        for (int j = 0; j < pivots.Length; j++) pivots[j] = (1 + shift) * diagonal[j];
        foreach (double share in Stages)
        {
            foreach (int j in order)
            {
                bool isReady = double.IsInfinity(share) || pivots[j] > share * diagonal[j];
                if (IsDone[j] || !isReady || TryEliminate(j, tolerance)) continue;
                Failure = j;
                return false;
            }
        }

        return true;
    }

    private bool TryEliminate(int j, double tolerance)
    {
        StopScope.Poll();
        IsDone[j] = true;
        double pivot = pivots[j];
        List<(int Column, double Value)> remainder = Remainder(j);
        bool isNoise = pivot <= 4 * Limits.DoubleEpsilon * (8 + Math.Sqrt(pivots.Length)) * diagonal[j];
        bool Fits((int Column, double Value) entry) =>
            pivots[entry.Column] - (entry.Value * entry.Value / pivot) >= -tolerance * diagonal[entry.Column];
        if (!isNoise && remainder.TrueForAll(Fits))
        {
            foreach ((int column, double value) in remainder) pivots[column] -= value * value / pivot;
            AddRow(j, Math.Sqrt(pivot), remainder);
            return true;
        }

        bool IsFaint((int Column, double Value) entry) =>
            Math.Abs(entry.Value) <= tolerance * Math.Sqrt(diagonal[j]) * Math.Sqrt(diagonal[entry.Column]);
        return IsFaint((j, pivot)) && remainder.TrueForAll(IsFaint);
    }
}
