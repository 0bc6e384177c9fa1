using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of the Euclidean norms over the directions, if there are any, and the channels.</summary>
internal sealed class CoupledL21Block() : FusedFunctionBlock("CoupledL21")
{
    public override bool TakesComplex => true;

    public override ArgumentRole RoleOf(int parameter) => ArgumentRole.Constant;

    public override Piece[] Read(FunctionSite site)
    {
        bool hasDirections = site.Axes.Length > 1 && site.Axes[1] == site.Node[0].Integer;
        return site.Grouped(hasDirections ? 2 : 1, new GroupNormAtom());
    }

    public override string Notation(Node node, string y) => $"‖{y}‖₂,₁";

    public override void RequireAxes(Node node, Space space, int depth)
    {
        if (node[0].Integer < 1) throw new PlanException("CoupledL21 needs at least one channel.", node);
        SpaceInference.Require(space, [.. space.Axes.Take(depth + 1), node[0].Integer], node);
    }
}
