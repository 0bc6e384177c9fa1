using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of y₀ ≥ ‖rest‖ for each group along the first axis. It is fused where that axis' length is known.</summary>
internal class SecondOrderConeBlock() : WholeFunctionBlock("SecondOrderCone", FunctionKind.Indicator, Grouping.FirstAxis)
{
    public override WholeUses Uses => WholeUses.GroupWeights | WholeUses.ConicForm;

    public override Piece[] Read(FunctionSite site) => site.Axes.Length > 0
        ? site.Grouped(1, new SecondOrderConeAtom())
        : site.Whole(new WholeAtom(site, size: 0, AtomTraits.Cone));
}

/// <summary>The same for one group. Its slopes are the cone's mirror image.</summary>
internal sealed class SecondOrderConeAtom : Atom
{
    public override FunctionKind Kind => FunctionKind.Indicator;

    public override AtomTraits Traits => AtomTraits.Cone;

    public override bool HasClosedConjugate => true;

    public override Expr Value(RoutineBuilder routine, Expr[] y) => 0;

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => Project(y, slack: 0);

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) => -Project(-z, slack: 0);

    // A second projection would move a point by its rounding, and a measurement would take that for a miss.
    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => Project(y, slack: 8 * Epsilon);

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight) =>
        new(-ProjectOnDomain(routine, -u), 0, IfLess(-u[0], (1 - (8 * Epsilon)) * LengthOfRest(-u), Infinity, 0));

    private static Expr LengthOfRest(Expr[] y) => Sqrt(y.Skip(1).Select(Square).Sum());

    private static Expr[] Project(Expr[] y, Expr slack)
    {
        Expr length = LengthOfRest(y);
        Expr height = Max(0.5 * (y[0] + length), 0);
        Expr shrinkage = height / Max(length, Tiny);
        return Each.Of(y.Length, c => IfLess(y[0], (1 - slack) * length, c == 0 ? height : shrinkage * y[c], y[c]));
    }
}
