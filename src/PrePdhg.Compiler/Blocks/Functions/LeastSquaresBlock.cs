using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>½‖By − d‖².</summary>
internal class LeastSquaresBlock() : ResidualBlock("LeastSquares", FunctionKind.LeastSquares)
{
    public override bool TakesComplex => true;

    public override Piece OnRows(Expr target, Expr weight) => new([0]) { Curvature = weight, Centre = [target] };

    public override Piece[] Read(FunctionSite site) => site.Whole(map: site.Operator(0));

    public override (Node Operator, Node Function)? AsTerm(Node node) =>
        (node[0], new Node(new ResidualSquares(), node[1]) { Origin = node.Origin });

    public override string Notation(Node node, string y) => $"½‖{Model.Notation.Applied(node[0], y)} − {node[1].NameOr("d")}‖²";
}

/// <summary>½‖y − d‖², which is what a least-squares function leaves when its operator becomes a term's. No member returns it.</summary>
internal sealed class ResidualSquares() : FusedFunctionBlock("residual squares")
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site) =>
        site.Singly(
            site.Values(0, "target", Rule.Finite, "target of LeastSquares"), (piece, d) => piece with { Curvature = 1, Centre = [d] });

    public override string Notation(Node node, string y) => $"½‖{y} − {node[0].NameOr("d")}‖²";
}
