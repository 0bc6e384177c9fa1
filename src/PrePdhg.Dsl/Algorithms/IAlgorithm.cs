using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Written;

namespace PrePdhg.Algorithms;

/// <summary>A method for a <see cref="SeparableProblem"/>. It only proposes points, and others judge them.</summary>
internal abstract class MatrixMethod
{
    public int Iterations { get; protected set; }

    /// <summary>The <see cref="Costs"/> of its work so far.</summary>
    public double Spent { get; protected set; }

    /// <summary>An estimate.</summary>
    public double Objective { get; protected set; }

    /// <summary>An estimate of its relative gap and residuals.</summary>
    public double Error { get; protected set; } = 1;

    public bool HasStalled { get; protected set; }

    /// <summary>Where it is now, in arrays that the caller may keep.</summary>
    public abstract PrimalDualPair Point { get; }

    /// <summary>Does at least one iteration and at most so many. It stops sooner once it has spent about so much in all.</summary>
    public abstract void Advance(int mostIterations, double mostSpent);

    /// <summary>The points that are worth judging now. Asking for the next says that the last was refused.</summary>
    public abstract IEnumerable<PrimalDualPair> Offers();
}
