using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Compiler.Methods.Schemes;

/// <summary>
/// A term (q/2)‖Ax − b‖² that takes gradient steps. Its dual is always the gradient at some point p, and the dual step moves p to
/// (qp + σx̄)/(q + σ). So it keeps p, which is like x, and the iterates are those of a dual however large the output is.
/// </summary>
internal sealed class QuadraticBlock(Context context, Coupling term, TermProducts products)
    : DualBlock(context, term.G, products, context.Storage.State("p", term.Map.InputSpaces[term.Map.Variables[0]]))
{
    private readonly int variable = term.Map.Variables[0];
    private readonly Field x = context.Model.X[term.Map.Variables[0]];
    private readonly Field pullAtZero = context.Storage.State("pullAtZero", term.Map.InputSpaces[term.Map.Variables[0]]);

    public override string Note => "p moves towards x̄";

    private Expr Curvature => Function.Modulus!;

    public override void WriteStart(RoutineBuilder routine)
    {
        routine.Set("∇g(0)", (term.Z, Function.Gradient(Each.Zeros(term.Space))));
        routine.Set("Aᵀ∇g(0), and p ← x", (pullAtZero, Products.Backward(routine, term.Z)[variable]), (Z.Result, x.Values));
        base.WriteStart(routine);
    }

    public override Expr[][] Pull(RoutineBuilder routine)
    {
        Expr[] pull = (Curvature * Normal(routine, Z.From)) + pullAtZero.Values;
        return Each.Of(term.Map.InputSpaces.Length, j => j == variable ? pull : Each.Zeros(term.Map.InputSpaces[j]));
    }

    public override void WriteDual(RoutineBuilder routine) =>
        routine.Set("z ← ∇g(Ap)", (term.Z, Function.Gradient(term.Map.Forward(routine, term.Map.PerVariable(_ => Z.Result), term.Z))));

    public override Expr[] Next(RoutineBuilder routine, Field[] extrapolated) =>
        Z.From.Values + (Sigma / (Curvature + Sigma) * (extrapolated[variable].Values - Z.From.Values));

    public override void WriteDualMove(RoutineBuilder routine)
    {
        Field mark = routine.Storage.State("mark", x.Space);
        routine.Set("the mark becomes the change of p", (mark, Z.Result.Values - mark.Values));
        Expr distance = Expr.Square(Curvature) * mark.Values.Dot(Normal(routine, mark));
        routine.Set("how far its gradient moved", x.Space, [(mark, Z.Result.Values)], [new(DualMove, distance)]);
    }

    private Expr[] Normal(RoutineBuilder routine, Field point)
    {
        Field product = Products.Pulls![variable];
        routine.Add(new Call($"AᵀA {point.Name}, for A = {term.Map.Expression}", new NormalProduct(term.Map), [point], [product]));
        return product.Values;
    }
}
