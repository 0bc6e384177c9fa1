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
    public Node Node => site.Node;

    public Space Space => site.Reader.Space;

    public Expr Parameter { get; } = size;

    public Linear? Map { get; } = map;

    public WholeFunctionBlock Block => (WholeFunctionBlock)Node.Definition;

    public sealed override FunctionKind Kind => Block.Kind;

    public sealed override AtomTraits Traits { get; } = traits;

    public sealed override bool HasClosedConjugate => false;

    /// <summary>Whether its half is to give a conjugate, although its kind has none.</summary>
    public bool AsksForConjugate { get; init; }

    /// <summary>The arrays that weigh its groups.</summary>
    public Argument[] GroupWeights { get; private init; } = [];

    /// <summary>Whether it is a function of By − d, for some B and d of its own.</summary>
    public virtual bool HasRows => Block is ResidualBlock;

    /// <inheritdoc cref="ResidualBlock.OnRows"/>
    public Piece OnRows(Expr target, Expr weight) => ((ResidualBlock)Block).OnRows(target, weight);

    /// <summary>The same with one more array of weights. Only for a block with <see cref="WholeUses.GroupWeights"/>.</summary>
    public WholeAtom Weighted(Argument weights) => new(site, Parameter, Traits) { GroupWeights = [.. GroupWeights, weights] };

    /// <summary>The same for a user's function that turns out to have a conjugate.</summary>
    public WholeAtom WithConjugate() => new(site, Parameter, Traits) { AsksForConjugate = true };

    /// <summary>How fast it grows far out along a direction. Only for an atom that <see cref="AtomTraits.Falls"/>.</summary>
    public Expr Rate(RoutineBuilder routine, Expr[] direction) => Ask(routine, Query.Rate, direction)[0];

    // A number comes back in the first entry of an array of zeros, so summing over the grid counts it once.
    public override Expr Value(RoutineBuilder routine, Expr[] y) => IsIndicator ? 0 : Ask(routine, Query.Value, y)[0];

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => Ask(routine, Query.Prox, y, step);

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => HasDomain ? Ask(routine, Query.ProjectOnDomain, y) : y;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight)
    {
        if ((IsQuadratic || IsOwn) && !AsksForConjugate) return null;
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
