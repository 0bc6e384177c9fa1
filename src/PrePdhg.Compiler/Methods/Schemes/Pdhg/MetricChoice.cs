using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>The Q of a block of M2 = t·Scale·Q + θ.</summary>
internal enum MetricKind
{
    /// <summary>Q = 0: the block is θ alone.</summary>
    Fixed,

    /// <summary>‖A‖²I.</summary>
    Scalar,

    /// <summary>Absolute row sums, after Pock and Chambolle.</summary>
    Diagonal,

    /// <summary>The same after equilibrating, and scaled to the norm that is left.</summary>
    Equilibrated,

    /// <summary>AAᵀ.</summary>
    Gram,

    /// <summary>I, beside an M1 of the user's own that is above AᵀA.</summary>
    Unit,

    /// <summary>A matrix of the user's, stretched until it is above AAᵀ.</summary>
    Own,
}

internal enum InnerKind { Sweeps, ProximalGradient, Fista, Exact }

/// <summary>How a dual step with a Gram metric is solved. A constant count is unrolled.</summary>
internal sealed record InnerChoice(InnerKind Kind, Expr Count, Expr? Tolerance = null)
{
    /// <summary>What the step of a sweep is multiplied by.</summary>
    public Expr Overshoot { get; init; } = 1;

    public static InnerChoice Sweeps(int shape, Expr count) => new(InnerKind.Sweeps, shape < MethodShape.ManySweeps ? shape : count);

    public override string ToString()
    {
        string count = Count.Op == Op.Constant ? $"{(int)Count.Number} " : "", until = Tolerance is null ? "" : ", to a tolerance";
        return Kind switch
        {
            InnerKind.Sweeps => $"{count}{(Overshoot.Is(1) ? "" : "over-relaxed ")}coloured sweep{(Count.Is(1) ? "" : "s")}{until}",
            InnerKind.ProximalGradient => $"{count}proximal gradient steps{until}",
            InnerKind.Fista => $"FISTA with restart{until}",
            _ => "an exact linear solve",
        };
    }
}

/// <summary>A block of M2 as declared or chosen.</summary>
internal sealed record MetricChoice(MetricKind Kind, InnerChoice? Inner = null)
{
    public Expr Scale { get; init; } = 1;

    /// <summary>The diagonal θ that is added, for each component.</summary>
    public Expr[]? Theta { get; init; }

    public OwnMetric? Own { get; init; }

    public override string ToString() => (Scale.Is(1) || Kind == MetricKind.Fixed ? "" : "a multiple of ") + Kind switch
    {
        MetricKind.Fixed => "the given diagonal",
        MetricKind.Scalar => "τ‖A‖²I",
        MetricKind.Diagonal => "diag(Σⱼ|Aᵢⱼ|)",
        MetricKind.Equilibrated => "an equilibrating diagonal",
        MetricKind.Unit => "τI",
        MetricKind.Own => "τρQ, for your own Q and the least ρ with ρQ ⪰ AAᵀ",
        _ => "τAAᵀ",
    } + (Theta is null || Kind == MetricKind.Fixed ? "" : " + θ") + (Inner is null ? "" : $", by {Inner}");
}
