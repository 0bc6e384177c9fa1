using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

// What the data says about where a solution lies. Starts and first steps are taken from it.
internal sealed partial record Piece
{
    /// <summary>1 where it has a point that it favours and a weight that is not zero, and 0 elsewhere.</summary>
    public Expr HasFavourite => IfLess(0, Curvature, 1, AtomHasFavourite ? IfLess(0, Weight, 1, 0) : 0);

    /// <summary>That point.</summary>
    public Expr[] Favourite => Each.Of(Shift.Length, c =>
    {
        Expr ofAtom = Atom is null ? 0 : Shift[c] + (Atom.Traits.Minimiser ?? 0);
        return Atom is null ? Centre[c] : IfLess(0, Curvature, Centre[c], ofAtom);
    });

    /// <summary>The size of its slope in each component, away from its kinks and without its curvature.</summary>
    public Expr[] Steepness => Linear.Map(linear => Abs(linear) + (Atom is { IsIndicator: false } and not WholeAtom ? Weight : 0));

    private bool AtomHasFavourite => Atom is not (null or WholeAtom { IsQuadratic: true }) && (!Atom.IsIndicator || !Shift.AreZero());

    /// <summary>A cheap point to start from: the favourite, or else the point of the domain nearest to <paramref name="level"/>.</summary>
    /// <param name="routine">Takes any whole-array calls.</param>
    /// <param name="level">Where entries without a favourite start.</param>
    /// <param name="stride">How far a linear cost may take such an entry towards a bound.</param>
    public Expr[] Guess(RoutineBuilder routine, Expr level, Expr stride)
    {
        Expr Reachable(Expr bound) => IfLess(stride, Abs(bound - level), level, bound);
        Expr Corner(int c) => IfLess(Linear[c], 0, Reachable(Upper[c]), IfLess(0, Linear[c], Reachable(Lower[c]), level));

        Expr[] favourite = Favourite;
        return ProjectOnDomain(routine, Each.Of(Shift.Length, c => IfLess(0, HasFavourite, favourite[c], HasBox ? Corner(c) : level)));
    }
}
