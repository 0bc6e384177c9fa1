using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of √(Σ yᵢ²) ≤ radius.</summary>
internal class L2BallBlock() : WholeFunctionBlock("L2Ball", FunctionKind.Indicator, Grouping.None)
{
    public override bool TakesComplex => true;

    public override WholeUses Uses => WholeUses.ConicForm;

    public override Piece[] Read(FunctionSite site) => site.Whole(new EuclideanBallAtom(site, site.Size(0, "radius")));
}

internal sealed class EuclideanBallAtom(FunctionSite site, Expr radius)
    : EuclideanAtom(site, radius, AtomTraits.None with { Radius = radius })
{
    /// <summary>What rounding may take from a sum in double precision, as a share of it.</summary>
    private const double SumRounding = 4e-15;

    private Expr Radius => Parameter;

    // It lands inside by more than the rounding of the sum, so that a measurement finds the constraint met.
    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step)
    {
        Expr innerRadius = (1 - Max(4 * Epsilon, SumRounding)) * Radius;
        return Shrinkage(LengthOf(routine, y), innerRadius) * y;
    }

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        (1 - Shrinkage(LengthOf(routine, z), step * Radius)) * z;

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => Shrinkage(LengthOf(routine, y), Radius) * y;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight) => new(u, Radius * PartOf(LengthOf(routine, u), u), 0);
}
