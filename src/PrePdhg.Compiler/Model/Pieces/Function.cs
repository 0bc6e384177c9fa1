using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>A function on a space: a sum of pieces, each on its own components.</summary>
internal sealed record Function(Space Space, Piece[] Pieces)
{
    public static Function Zero(Space space) => new(space, Each.Of(space.Components, c => new Piece([c])));

    public bool IsWhole => Pieces.Any(piece => piece.IsWhole);

    public bool HasDomain => Pieces.Any(piece => piece.HasDomain);

    public bool IsPoint => Pieces.All(piece => piece.IsPoint);

    /// <summary>A strong convexity modulus that is one number for all entries, if there is one.</summary>
    public Expr? Modulus => Pieces[0].IsCurved && Array.ConvertAll(Pieces, piece => piece.Curvature).AreOneNumber()
        ? Pieces[0].Curvature
        : null;

    /// <summary>Whether it is (q/2)‖y − m‖² + ⟨c, y⟩ with one q, which may be zero.</summary>
    public bool IsRoundQuadratic =>
        Pieces.All(piece => piece.IsQuadratic) && Array.ConvertAll(Pieces, piece => piece.Curvature).AreOneNumber();

    /// <inheritdoc cref="Piece.Cancellation"/>
    public Expr Cancellation(Expr[] y) => Pieces.Select(piece => piece.Cancellation(y.Pick(piece.Components))).Sum();

    public Function Map(Func<Piece, Piece> change) => this with { Pieces = Array.ConvertAll(Pieces, piece => change(piece)) };

    /// <summary>What is left without the atoms of groups, one component at a time.</summary>
    public Function WithoutAtoms() => this with { Pieces = [.. Pieces.SelectMany(piece => piece.WithoutAtom())] };

    /// <summary>The same function without the bounds that are larger than this.</summary>
    public Function Within(Expr horizon) =>
        Map(piece => piece.WithBoundsWithin(Each.Repeat(-horizon, piece.Lower.Length), Each.Repeat(horizon, piece.Lower.Length)));

    public Expr Value(RoutineBuilder routine, Expr[] y) => Pieces.Select(piece => piece.Value(routine, y.Pick(piece.Components))).Sum();

    public Expr[] Gradient(Expr[] y) => Gather(piece => piece.Gradient(y.Pick(piece.Components)));

    /// <summary>The prox, with a step for each component. Those of one group must be equal.</summary>
    public Expr[] Prox(RoutineBuilder routine, Expr[] v, Expr[] steps) =>
        Gather(piece => piece.Prox(routine, v.Pick(piece.Components), steps[piece.Components[0]]));

    public Expr[] Prox(RoutineBuilder routine, Expr[] v, Expr step) => Prox(routine, v, Each.Repeat(step, v.Length));

    public Expr[] ConjugateProx(RoutineBuilder routine, Expr[] v, Expr[] steps) =>
        Gather(piece => piece.ConjugateProx(routine, v.Pick(piece.Components), steps[piece.Components[0]]));

    public Expr[] ConjugateProx(RoutineBuilder routine, Expr[] v, Expr step) => ConjugateProx(routine, v, Each.Repeat(step, v.Length));

    public Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) =>
        Gather(piece => piece.ProjectOnDomain(routine, y.Pick(piece.Components)));

    public Dual Conjugate(RoutineBuilder routine, Expr[] u, Expr[] hint, Expr step) => Conjugate(routine, u, hint, _ => step);

    public Dual Conjugate(RoutineBuilder routine, Expr[] u, Expr[] hint, Func<Piece, Expr> stepOf)
    {
        Dual[] parts = Array.ConvertAll(Pieces, piece =>
            piece.Conjugate(routine, u.Pick(piece.Components), hint.Pick(piece.Components), stepOf(piece)));
        int next = 0;
        return new Dual(
            Gather(_ => parts[next++].Slope), parts.Select(part => part.Value).Sum(), parts.Select(part => part.Gauge).Largest());
    }

    /// <summary>Raises each group's values to their largest, so that a diagonal metric gives the group one step.</summary>
    public Expr[] Level(Expr[] values) => Gather(piece => Each.Repeat(values.Pick(piece.Components).Largest(), piece.Components.Length));

    /// <summary>Puts what each piece gives for its components in component order.</summary>
    public Expr[] Gather(Func<Piece, Expr[]> part)
    {
        var all = new Expr[Space.Components];
        foreach (Piece piece in Pieces)
        {
            Expr[] values = part(piece);
            for (int k = 0; k < values.Length; k++) all[piece.Components[k]] = values[k];
        }

        return all;
    }
}
