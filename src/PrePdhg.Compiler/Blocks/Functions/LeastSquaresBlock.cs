using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>½‖By − d‖².</summary>
internal class LeastSquaresBlock() : WholeFunctionBlock("LeastSquares")
{
    public override bool IsIndicator => false;

    public override bool IsQuadratic => true;

    public override Piece OnRows(Expr target, Expr weight) => new([0]) { Curvature = weight, Centre = [target] };

    public override Piece[] Read(FunctionSite site) => site.Whole(map: site.Operator(0));

    public override string Notation(Node node, string y) => $"½‖B {y} − {node[1].Label ?? "d"}‖²";
}
