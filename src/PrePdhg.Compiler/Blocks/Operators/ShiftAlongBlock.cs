using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>y[i] = x[i − by] along one axis. It is a stencil if that is one of the last three, and the way is short.</summary>
internal class ShiftAlongBlock() : ShapeBlock("ShiftAlong")
{
    // As EdgeRule numbers them.
    private const int Periodic = 0;
    private const int Zero = 2;

    public override ArgumentRole RoleOf(int parameter) => ArgumentRole.Constant;

    public override Linear Read(OperatorSite site)
    {
        (int axis, int by, int edges) = (site.Node[0].Integer, site.Node[1].Integer, site.Node[2].Integer);
        bool isShort = by is >= -StencilBlock.MaxOffset and <= StencilBlock.MaxOffset;
        if (axis is < -3 or >= 0 || !isShort || edges is not (Periodic or Zero)) return base.Read(site);

        Offset unit = Offset.Along(0, -axis);
        var offset = new Offset(-by * unit.Z, -by * unit.Y, -by * unit.X);
        StencilTap tap = new(Output: 0, Input: 0, offset, Reach.Spanning(offset), Weight: 1);
        return site.Apply(new Stencil("S", Rank: -axis, InputAxes: [], OutputAxes: [], [tap], IsPeriodic: edges == Periodic));
    }
}
