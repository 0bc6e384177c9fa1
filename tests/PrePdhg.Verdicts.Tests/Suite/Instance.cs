namespace PrePdhg.Verdicts.Tests;

internal enum Family
{
    LinearProgram, InfeasibleProgram, UnboundedProgram, QuadraticProgram,
    LeastSquaresFit, MedianFit, HuberFit,
    Lasso, Svm, LogisticFit, PoissonFit, OwnLoss, ConjugateLoss,
    NormFit, MinimaxFit, BallConstraint, L1BallConstraint,
    OnSimplex, InBall, OnAffineSet, InHalfSpace, SquaresInF,
    Rof, TvL1, DataAsTerm, SlopeLimits, LipschitzFit, Cut, Deblur, BlurAsTerm,
}

/// <summary>min f(x) + g(Ax) + h(Bx), with its answer. A and B are matrices here even where the declaration has a stencil.</summary>
internal sealed record Instance(Family Family, nint[] Shape, Part F, PlainMatrix A, Part G, PlainMatrix B, Part H)
{
    /// <summary>The taps of B, where that is a blur.</summary>
    public double[] Kernel { get; init; } = [0.125, 0.75, 0.125];

    public SolveStatus Status => Family switch
    {
        Family.InfeasibleProgram => SolveStatus.Infeasible,
        Family.UnboundedProgram => SolveStatus.Unbounded,
        _ => SolveStatus.Solved,
    };

    public bool IsOnGrid => Family >= Family.Rof;

    public bool HasIntercept => Family is Family.LeastSquaresFit or Family.MedianFit or Family.HuberFit;

    /// <summary>Whether the declaration takes a cost for each entry of x.</summary>
    public bool HasCosts => Family is not Family.QuadraticProgram && !HasIntercept && (!IsOnGrid || Family == Family.Cut);

    public double[] Planted => [.. F.Entries.Select(entry => entry.Planted)];

    public double Optimum => Objective(Planted);

    public double Objective(double[] x) => F.Value(x) + G.Value(A.Times(x)) + H.Value(B.Times(x));

    /// <summary>The largest miss of a row, for its own size. The data of a tidy instance is about 1.</summary>
    public double Miss(double[] x) => Math.Max(F.Miss(x, x), Math.Max(G.Miss(A.Times(x), A.Sizes(x)), H.Miss(B.Times(x), B.Sizes(x))));
}
