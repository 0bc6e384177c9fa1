using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>½yᵀQy, as ½‖Ry‖² for a root R with RᵀR = Q.</summary>
internal class QuadraticFormBlock() : ResidualBlock("Quadratic", FunctionKind.LeastSquares)
{
    public override WholeUses Uses => WholeUses.Conjugate | WholeUses.OwnTerm;

    /// <summary>The operator R, which the library's half replaces with its own.</summary>
    protected virtual MatrixRootBlock Root => new();

    public override Piece OnRows(Expr target, Expr weight) => new([0]) { Curvature = weight, Centre = [target] };

    // Its conjugate takes a linear solve, so certificates go through the rows of R, and only a user's Conjugate asks for it.
    public override Piece[] Read(FunctionSite site)
    {
        var root = new Node(Root, site.Node[0]) { Id = site.Node.Id, Origin = site.Node.Origin };
        Linear map = new OperatorSite(site.Reader.Storage, [], root, new Unknown(0, "y", new Space())).Read();
        return site.Whole(new WholeAtom(site, size: 0, AtomTraits.None, map) { AsksForConjugate = site.IsConjugated });
    }

    public override string Notation(Node node, string y) => $"½⟨{y}, {node[0].NameOr("Q")} {(y.Any(char.IsWhiteSpace) ? $"({y})" : y)}⟩";
}
