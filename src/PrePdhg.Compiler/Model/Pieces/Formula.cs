using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>Writes a function in mathematical notation, with the declaration's names where they are known.</summary>
internal static class Formula
{
    public static string Of(Node node, string y) => node.Kind switch
    {
        "+" => $"{Of(node[0], y)} + {Of(node[1], y)}",
        "*" => $"{Name(node[0], "λ")}·{(node[1].Kind == "+" ? $"({Of(node[1], y)})" : Of(node[1], y))}",
        "Around" => Of(node[0], $"{y} − {Name(node[1], "b")}"),
        "Conjugate" => $"({Of(node[0], "·")})*({y})",
        "Separable" => string.Join(" + ", node[0].Arguments.Select((part, i) => Of(part, $"({y})[{i}]"))),
        "L1" => $"‖{y}‖₁",
        "L2" => $"‖{y}‖₂",
        "MaxNorm" => $"‖{y}‖∞",
        "SquaredL2" => $"½‖{y}‖²",
        "L21" or "CoupledL21" => $"‖{y}‖₂,₁",
        "Linear" => $"⟨{Name(node[0], "c")}, {y}⟩",
        "Box" => $"[{Name(node[0], "lower")} ≤ {y} ≤ {Name(node[1], "upper")}]",
        "NonNegative" => $"[{y} ≥ 0]",
        "EqualTo" => $"[{y} = {Name(node[0], "b")}]",
        "LeastSquares" => $"½‖B {y} − {Name(node[1], "d")}‖²",
        "AffineSet" => $"[B {y} = {Name(node[1], "d")}]",
        "Pointwise" => $"Σ {node[0].Text}({y})",
        _ => $"{node.Kind}({y})",
    };

    private static string Name(Node node, string fallback) => node.Label ?? fallback;
}
