using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>l1 Σ |yᵢ| + (l2/2) Σ yᵢ².</summary>
internal sealed class ElasticNetBlock() : FusedFunctionBlock("ElasticNet")
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site)
    {
        Expr l1 = site.LocalSize(0, "l1");
        Expr l2 = site.LocalSize(1, "l2");
        return Array.ConvertAll(L1Block.Moduli(site), piece => piece with { Weight = l1, Curvature = l2 });
    }
}
