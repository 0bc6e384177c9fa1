using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>
/// A function that couples all its entries. The library answers for it between loops,
/// unless it needs only sums and a derived atom has its formulas.
/// </summary>
/// <param name="site">The block's use, which holds its data.</param>
/// <param name="size">Its radius or total, if it has one.</param>
/// <param name="traits">What is known of it.</param>
/// <param name="map">The operator of a least-squares term or an affine set.</param>
internal class WholeAtom(FunctionSite site, Expr size, AtomTraits traits, Linear? map = null) : Atom
{
    public Node Node { get; } = site.Node;

    public Space Space { get; } = site.Reader.Space;

    public Expr Parameter { get; } = size;

    public Linear? Map { get; } = map;

    public WholeFunctionBlock Block => (WholeFunctionBlock)Node.Definition;

    public sealed override FunctionKind Kind => Block.Kind;

    public sealed override AtomTraits Traits { get; } = traits;

    public sealed override bool HasClosedConjugate => false;

    /// <summary>Whether it is a function of By − d, for some B and d of its own.</summary>
    public virtual bool HasRows => Block is ResidualBlock;

    /// <inheritdoc cref="ResidualBlock.OnRows"/>
    public Piece OnRows(Expr target, Expr weight) => ((ResidualBlock)Block).OnRows(target, weight);

    // A number comes back in the first entry of an array of zeros, so summing over the grid counts it once.
    public override Expr Value(RoutineBuilder routine, Expr[] y) => IsIndicator ? 0 : Ask(routine, Query.Value, y)[0];

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => Ask(routine, Query.Prox, y, step);

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => HasDomain ? Ask(routine, Query.ProjectOnDomain, y) : y;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight)
    {
        if (IsQuadratic || IsOwn) return null;
        u = routine.AsField("slope", Space, u).Values;
        Expr[] inside = Ask(routine, Query.ProjectOnSlopes, u, weight);
        Expr value = IsNorm ? 0 : Ask(routine, Query.Conjugate, inside, IsIndicator ? [] : [weight])[0];
        return new Dual(inside, value, Ask(routine, Query.Gauge, u, weight)[0]);
    }

    private Expr[] Ask(RoutineBuilder routine, Query query, Expr[] argument, params Expr[] numbers)
    {
        Field input = routine.AsField("argument", Space, argument), answer = routine.Scratch("answer", Space);
        routine.Add(new Call($"{query} of {Node.Name}", new FunctionQuery(this, query), [input], [answer], numbers));
        return answer.Values;
    }
}
