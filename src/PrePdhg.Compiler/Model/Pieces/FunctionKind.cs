namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>What sort of convex function an atom is.</summary>
internal enum FunctionKind
{
    /// <summary>Finite everywhere.</summary>
    Finite,

    /// <summary>Finite, and doubling its argument doubles it.</summary>
    Norm,

    /// <summary>½‖By − d‖², which joins a linear solve and has no formula for its conjugate.</summary>
    LeastSquares,

    /// <summary>Zero on a set, and infinite elsewhere.</summary>
    Indicator,

    /// <summary>Any other function that may be infinite somewhere.</summary>
    Restricted,

    /// <summary>The user's: its domain and conjugate may be unknown, and its formulas are only trusted near the iterate.</summary>
    Own,
}
