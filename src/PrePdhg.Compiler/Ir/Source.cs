using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Ir;

/// <summary>What every entry of an argument must be.</summary>
internal enum Rule
{
    /// <summary>A point or a slope, which alone may be complex.</summary>
    Finite,

    /// <summary>A finite real multiplier.</summary>
    Factor,
    NonNegative,
    Positive,
    LowerBound,
    UpperBound,
    Sign,
    ZeroOrOne,

    /// <summary>From 0 to 1.</summary>
    Share,
}

/// <summary>Something the library supplies when it binds a plan to data.</summary>
internal abstract record Source;

/// <summary>A number or array of the declaration. <paramref name="Role"/> names it in messages.</summary>
internal sealed record Argument(Node Node, string Role, Rule Rule) : Source
{
    /// <summary>Whether it applies to a complex array.</summary>
    public bool IsOnComplex { get; init; }

    /// <summary>What to write for complex data, if the unknowns being complex would not help.</summary>
    public string? ComplexRemedy { get; init; }

    /// <summary>Weights under whose zeros it need not be a number.</summary>
    public Argument[] Veils { get; init; } = Array.Empty<Argument>();
}

/// <summary>An upper bound on ‖A‖².</summary>
internal sealed record SquaredNorm(LinearMap Map) : Source;

internal enum Balance
{
    /// <summary>Absolute row and column sums.</summary>
    AbsoluteSums,

    /// <summary>Columns equilibrated, then scaled to the norm that is left.</summary>
    Columns,

    /// <summary>
    /// Rows as well. That suits a constraint, whose rows have no scale of their own, and harms a data term, whose rows do.
    /// </summary>
    RowsAndColumns,
}

/// <summary>Diagonals P and Q with Q ⪰ A P⁻¹ Aᵀ: P's part on one variable, or Q where there is no variable.</summary>
internal sealed record Diagonal(LinearMap Map, Balance Balance, int? Variable) : Source;
