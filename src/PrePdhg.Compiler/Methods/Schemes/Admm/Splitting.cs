using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods.Schemes.Admm;

/// <summary>A model put as min f(x) + g(y) subject to Ax + By = b, with a way to solve each subproblem.</summary>
internal sealed record Splitting(Side X, Side Y, Field[] Multipliers, string Description)
{
    /// <summary>Whether the constraint is x = y, and not one on the terms' images.</summary>
    public bool Copies { get; init; }

    /// <summary>The constraint, where the user declared it.</summary>
    public Coupling? Constraint { get; init; }

    /// <param name="context">The model.</param>
    /// <param name="preferCopy">Whether to keep A inside g where both splittings would do.</param>
    public static Splitting Of(Context context, bool preferCopy)
    {
        ProblemModel model = context.Model;
        Expr lambda = context.Controls.Tau[0];
        Splitting? found = model.X.Length == 2 ? Constrained(model, lambda)
            : model.X.Length > 2 || model.Terms.Length == 0 ? null
            : preferCopy ? ByCopy(model, lambda) ?? BySlack(model, lambda) : BySlack(model, lambda) ?? ByCopy(model, lambda);
        return found ?? throw new PlanException(
            "This method needs a problem that splits in two: one variable with a quadratic f or a single quadratic or equality term, "
            + "or two variables with their functions in F and one constraint between them. "
            + "Method.Admm(form: AdmmForm.ThreeSubproblems) and Method.Auto take any problem.");
    }

    private static Side? SideOf(ProblemModel model, int variable, LinearMap[] maps, Field[] multipliers, Expr lambda, Blocks? offset = null)
    {
        Function f = model.Variables[variable].F;
        if (maps is [{ Multiple: { } c }]) return new ProxSide(multipliers, lambda, [f], [model.X[variable]], c, offset);
        return QuadraticSide.Fits(f) ? new QuadraticSide(multipliers, lambda, model, variable, maps, offset) : null;
    }

    private static Splitting? Constrained(ProblemModel model, Expr lambda)
    {
        if (model.Terms.Where(term => term.Map.Variables.Length == 2).ToArray() is not [{ G.IsPoint: true } constraint]) return null;
        Side? x = DeclaredSide(model, 0, constraint, lambda, null), y =
            DeclaredSide(model, 1, constraint, lambda, new Blocks(constraint.G.Gather(piece => piece.Lower)));
        return x is null || y is null ? null : new Splitting(x, y, [constraint.Z], "as declared") { Constraint = constraint };
    }

    private static Side? DeclaredSide(ProblemModel model, int variable, Coupling constraint, Expr lambda, Blocks? offset)
    {
        LinearMap whole = constraint.Map;
        Function f = model.Variables[variable].F;
        Field[] multiplier = [constraint.Z];
        var map = new LinearMap(
            whole.Expression.Restrict(variable)!,
            whole.InputSpaces,
            whole.Rows?.Select(row => row.Where(tap => tap.Variable == variable).ToArray()).ToArray());
        return model.Terms.Where(term => term.Map.Variables is [var only] && only == variable).ToArray() switch
        {
            [] => SideOf(model, variable, [map], multiplier, lambda, offset) ?? new IterativeSide(multiplier, lambda, model, map, offset),
            [var own] when f.IsRoundQuadratic && DualStep.IsLinear(own.G) && map.Multiple is { } c =>
                new CompositeSide(multiplier, lambda, f, own, model.X[variable], c, offset),
            _ => null,
        };
    }

    private static Splitting? BySlack(ProblemModel model, Expr lambda)
    {
        if (SideOf(model, 0, Array.ConvertAll(model.Terms, term => term.Map), model.Z, lambda) is not { } x) return null;
        Field[] slacks = Array.ConvertAll(model.Z, z => model.Storage.State("y", z.Space));
        return new Splitting(
            x,
            new ProxSide(model.Z, lambda, Array.ConvertAll(model.Terms, term => term.G), slacks, -1) { IsSlack = true },
            model.Z,
            "with y = Ax");
    }

    private static Splitting? ByCopy(ProblemModel model, Expr lambda)
    {
        if (model.Terms is not [var term] || !DualStep.IsLinear(term.G)) return null;
        Field[] multiplier = [model.Storage.State("multiplier", model.X[0].Space)];
        var y = new CompositeSide(
            multiplier,
            lambda,
            Function.Zero(model.X[0].Space),
            term,
            model.Storage.State("y", model.X[0].Space),
            -1)
        { IsCopy = true };
        return new Splitting(
            new ProxSide(multiplier, lambda, [model.Variables[0].F], model.X, 1),
            y,
            multiplier,
            "with y = x and A inside g")
        { Copies = true };
    }
}
