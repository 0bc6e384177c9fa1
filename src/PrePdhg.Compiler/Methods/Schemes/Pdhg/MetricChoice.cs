using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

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
}

internal enum InnerKind { Sweeps, ProximalGradient, Fista, Exact }

/// <summary>How a dual step with a Gram metric is solved. A constant count is unrolled.</summary>
internal sealed record InnerChoice(InnerKind Kind, Expr Count, Expr? Tolerance = null)
{
    public static InnerChoice Sweeps(int shape, Expr count) => new(InnerKind.Sweeps, shape < MethodShape.ManySweeps ? shape : count);

    public static InnerChoice Read(Node node, Storage storage) => node.Kind switch
    {
        "Until" => Read(node[0], storage) with { Tolerance = storage.Number(node[1], "tolerance", "inner tolerance", Rule.Positive) },
        "Exact" => new(InnerKind.Exact, 1),
        "Sweeps" => Sweeps(node[0].Integer, storage.Number(node[0], "sweeps", "count of sweeps", Rule.Positive)),
        _ => new(node.Kind == "Fista" ? InnerKind.Fista : InnerKind.ProximalGradient, storage.Number(node[0], "rounds", "inner count", Rule.Positive)),
    };

    public override string ToString()
    {
        string count = Count.Op == Op.Constant ? $"{(int)Count.Number} " : "", until = Tolerance is null ? "" : ", to a tolerance";
        return Kind switch
        {
            InnerKind.Sweeps => $"{count}coloured sweep{(Count.Is(1) ? "" : "s")}{until}",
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

    public static MetricChoice Read(Node node, Space space, Storage storage)
    {
        switch (node.Kind)
        {
            case "Identity":
                return new(MetricKind.Fixed) { Theta = Each.Repeat(1, space.Components) };
            case "Fixed":
                return new(MetricKind.Fixed) { Theta = storage.Values(node[0], space, "diagonal", "diagonal of a metric", Rule.Positive) };
            case "*":
                MetricChoice inner = Read(node[1], space, storage);
                Expr factor = storage.Number(node[0], "factor", "factor of a metric", Rule.Positive);
                return inner with { Scale = factor * inner.Scale, Theta = inner.Theta is null ? null : factor * inner.Theta };
            case "+":
                (MetricChoice left, MetricChoice right) = (Read(node[0], space, storage), Read(node[1], space, storage));
                if (left.Kind == MetricKind.Fixed) (left, right) = (right, left);
                if (right.Kind != MetricKind.Fixed) throw new PlanException("Only Metric.Identity and Metric.Fixed can be added to another metric.", node);
                return left with { Theta = (left.Theta ?? Each.Zeros(space)) + right.Theta! };
            case "Gram":
                return new(MetricKind.Gram, InnerChoice.Read(node[0], storage));
            default:
                return new(node.Kind == "Scalar" ? MetricKind.Scalar : MetricKind.Diagonal);
        }
    }

    public override string ToString() => (Scale.Is(1) || Kind == MetricKind.Fixed ? "" : "a multiple of ") + Kind switch
    {
        MetricKind.Fixed => "the given diagonal",
        MetricKind.Scalar => "τ‖A‖²I",
        MetricKind.Diagonal => "diag(Σⱼ|Aᵢⱼ|)",
        MetricKind.Equilibrated => "an equilibrating diagonal",
        _ => "τAAᵀ",
    } + (Theta is null || Kind == MetricKind.Fixed ? "" : " + θ") + (Inner is null ? "" : $", by {Inner}");
}
