using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>
/// Σₖ wₖ hₖ(yₖ) over like terms, where each hₖ couples the entries of its own yₖ. The library answers for it term by term.
/// </summary>
/// <param name="site">The block's use.</param>
/// <param name="member">The h of one term.</param>
/// <param name="factor">Its w.</param>
internal sealed class StackedAtom(FunctionSite site, WholeAtom member, Expr factor) : WholeAtom(site, member.Parameter, member.Traits)
{
    private readonly FunctionSite use = site;

    public WholeAtom Member { get; } = !member.IsQuadratic ? member : throw new PlanException(
        $"A run-time number of terms cannot have {site.Node.Name}. Write each as B >> SquaredL2.Around(d).", site.Node);

    public Expr Factor => factor;

    public override bool HasRows => false;

    public StackedAtom Times(Expr weight) => new(use, Member, weight * factor);
}
