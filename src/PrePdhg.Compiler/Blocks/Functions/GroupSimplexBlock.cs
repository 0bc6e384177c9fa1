using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of the unit simplex for each group along the first axis. It is fused if that axis is known and short.</summary>
internal class GroupSimplexBlock() : WholeFunctionBlock("GroupSimplex", FunctionKind.Indicator, Grouping.FirstAxis)
{
    /// <summary>The fused projection compares all pairs, so its code grows with the square of a group.</summary>
    private const int LargestFused = 12;

    public override ArgumentRole RoleOf(int parameter) => ArgumentRole.Constant;

    public override Piece[] Read(FunctionSite site) => site.Axes is [<= LargestFused, ..]
        ? site.Grouped(1, new GroupSimplexAtom())
        : site.Whole(new WholeAtom(site, size: 0, AtomTraits.None with { Width = 1 }));

    public override void RequireAxes(Node node, Space space, int depth)
    {
        int labels = node[0].Integer;
        if (labels < 0) throw new PlanException("GroupSimplex cannot have a negative number of labels.", node);
        if (labels is > 0 and <= LargestFused) SpaceInference.Require(space, [.. space.Axes.Take(depth), labels], node);
    }
}

/// <summary>The indicator of y ≥ 0 with Σ y = 1, for one group.</summary>
internal sealed class GroupSimplexAtom : Atom
{
    public override FunctionKind Kind => FunctionKind.Indicator;

    public override AtomTraits Traits => AtomTraits.None with { Size = 0.5, Width = 1 };

    public override bool HasClosedConjugate => true;

    public override Expr Value(RoutineBuilder routine, Expr[] y) => 0;

    // An entry stays positive if those above it exceed it by less than 1 together.
    // Counting from the top keeps a far point from swamping that 1.
    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step)
    {
        Expr top = y.Largest();
        Expr[] below = y.Map(entry => entry - top);
        Expr[] stays = below.Map(entry => IfLess(below.Select(other => Max(other - entry, 0)).Sum(), 1, 1, 0));
        Expr threshold = (stays.Dot(below) - 1) / stays.Sum();
        return below.Map(entry => Max(entry - threshold, 0));
    }

    // A second projection would move a point by its rounding, and a measurement would take that for a miss.
    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y)
    {
        Expr miss = Max(Abs(y.Sum() - 1) - (4 * y.Length * Epsilon), (-y).Largest());
        Expr[] nearest = Prox(routine, y, 0);
        return Each.Of(y.Length, c => IfLess(0, miss, nearest[c], y[c]));
    }

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight) => new(u, u.Largest(), 0);
}
