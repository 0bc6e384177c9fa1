using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

// The calculus: each rule keeps the normal form.
internal sealed partial record Piece
{
    /// <summary>Joins pieces without an atom into one over all their components.</summary>
    public static Piece Join(Piece[] parts, Node blame)
    {
        if (parts.Any(part => part.Atom is not null)) throw NoProx(blame);
        if (!parts.All(part => part.Curvature.Equals(parts[0].Curvature))) throw NoProx(blame);
        return new Piece([.. parts.SelectMany(part => part.Components)])
        {
            Curvature = parts[0].Curvature,
            Centre = [.. parts.SelectMany(part => part.Centre)],
            Linear = [.. parts.SelectMany(part => part.Linear)],
            Constant = parts.Select(part => part.Constant).Sum(),
            Lower = [.. parts.SelectMany(part => part.Lower)],
            Upper = [.. parts.SelectMany(part => part.Upper)],
        };
    }

    public static PlanException NoProx(Node blame) => new(
        "This sum has no closed-form prox. Keep one part here and give the other a term of its own, as in .G(Identity >> part).", blame);

    public Piece Times(Expr factor, bool liftsBox = true)
    {
        // An array of weights switches a constraint off where it is zero, as it does any other function.
        Expr[] Lift(Expr[] bounds, Expr far) => factor.IsUniform || !liftsBox ? bounds : bounds.Map(bound => IfLess(0, factor, bound, far));
        return this with
        {
            Weight = factor * Weight,
            Curvature = factor * Curvature,
            Linear = factor * Linear,
            Constant = IfLess(0, factor, factor * Constant, 0),
            Lower = Lift(Lower, -Infinity),
            Upper = Lift(Upper, Infinity),
        };
    }

    /// <summary>The same function, without the data that a zero weight hides. Such data may be large enough to swamp any sum.</summary>
    public Piece WithoutHiddenData()
    {
        static Expr[] Shown(Expr[] data, Expr weight) =>
            data.Map(value => weight.IsUniform && !value.IsUniform ? value : IfLess(0, weight, value, 0));
        return this with
        {
            Atom = Atom?.WithoutHiddenData(value => Shown([value], Weight)[0]),
            Shift = Atom is { HasDomain: false, IsIndicator: false } and not WholeAtom ? Shown(Shift, Weight) : Shift,
            Centre = Shown(Centre, Curvature),
        };
    }

    /// <summary>The same function without the bounds that lie below <paramref name="least"/> or above <paramref name="most"/>.</summary>
    public Piece WithBoundsWithin(Expr[] least, Expr[] most) => IsPoint ? this : this with
    {
        Lower = Each.Of(Lower.Length, c =>
            Lower[c].Op == Op.Constant && double.IsInfinity(Lower[c].Number) ? Lower[c] : IfLess(Lower[c], least[c], -Infinity, Lower[c])),
        Upper = Each.Of(Upper.Length, c =>
            Upper[c].Op == Op.Constant && double.IsInfinity(Upper[c].Number) ? Upper[c] : IfLess(most[c], Upper[c], Infinity, Upper[c])),
    };

    /// <summary>What is left without the atom, one component at a time.</summary>
    public Piece[] WithoutAtom() => Each.Of(Components.Length, c => new Piece([Components[c]])
    {
        Curvature = Curvature,
        Centre = [Centre[c]],
        Linear = [Linear[c]],
        Constant = c == 0 ? Constant : 0,
    });

    public Piece Around(Expr[] centre)
    {
        Expr[] Move(Expr[] bounds) =>
            Each.Of(bounds.Length, c =>
                bounds[c].Op == Op.Constant && double.IsInfinity(bounds[c].Number) ? bounds[c] : bounds[c] + centre[c]);
        return this with
        {
            Shift = Atom is null ? Shift : Shift + centre,
            Centre = IsCurved ? Centre + centre : Centre,
            Constant = Constant - Linear.Dot(centre),
            Lower = Move(Lower),
            Upper = Move(Upper),
        };
    }

    public Piece Plus(Piece other, Node blame)
    {
        if (Atom is null && other.Atom is not null) return other.Plus(this, blame);
        if (other.Atom is not null) throw NoProx(blame);
        return IsCurved && other.IsCurved ? WithoutHiddenData().Merge(other.WithoutHiddenData(), blame) : Merge(other, blame);
    }

    private Piece Merge(Piece other, Node blame)
    {
        Expr curvature = Curvature + other.Curvature;
        Expr share = !IsCurved ? 1 : !other.IsCurved ? 0 : other.Curvature / Max(curvature, Tiny);
        Piece sum = this with
        {
            Curvature = curvature,
            Centre = Each.Of(Centre.Length, c => IfLess(share, 1, Centre[c] + (share * (other.Centre[c] - Centre[c])), other.Centre[c])),
            Linear = Linear + other.Linear,
            Constant = Constant + other.Constant + (0.5 * Curvature * share * (other.Centre - Centre).SquaredNorm()),
            Lower = Each.Of(Lower.Length, c => Max(Lower[c], other.Lower[c])),
            Upper = Each.Of(Upper.Length, c => Min(Upper[c], other.Upper[c])),
        };
        bool coupled = sum.IsWhole || Components.Length > 1;
        if ((coupled && sum.HasBox) || (sum.IsWhole && !curvature.IsUniform)) throw NoProx(blame);
        return sum;
    }
}
