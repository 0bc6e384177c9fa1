using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of By = d.</summary>
internal class AffineSetBlock() : ResidualBlock("AffineSet", FunctionKind.Indicator)
{
    public override bool TakesComplex => true;

    public override Piece OnRows(Expr target, Expr weight) => new([0]) { Lower = [target], Upper = [target] };

    public override Piece[] Read(FunctionSite site) => site.Whole(map: site.Operator(0));

    public override string Notation(Node node, string y) => $"[{Model.Notation.Applied(node[0], y)} = {node[1].NameOr("d")}]";
}
