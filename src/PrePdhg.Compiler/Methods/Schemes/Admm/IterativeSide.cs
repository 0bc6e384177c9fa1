using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Methods.Schemes.Admm;

/// <summary>
/// Any function of a variable that enters the constraint through a map: FISTA does it, from the last answer to near the working
/// precision.
/// </summary>
internal sealed class IterativeSide(Field[] multipliers, Expr lambda, ProblemModel model, LinearMap map, Blocks? offset = null)
    : Side(multipliers, lambda)
{
    private static readonly InnerChoice Inner = new(InnerKind.Fista, 1000, Expr.Max(1e-13, 8 * Expr.Epsilon));

    private readonly Expr[] b = offset is null ? Each.Zeros(map.Space) : offset[0];

    public override string Solver => Inner.ToString();

    public override Blocks Image(RoutineBuilder routine) => new(map.Forward(routine, model.X) - b);

    public override void Minimise(RoutineBuilder routine, Blocks target)
    {
        int variable = map.Variables[0];
        Field x = model.X[variable], wanted = routine.Hold("wanted", map.Space, target[0] + b);
        Expr step = 1 / routine.Storage.Supplied("squaredNorm", new SquaredNorm(map));
        ProximalDescent.Write(routine, Inner, x, $"{x.Name} ← a proximal gradient step", ahead =>
        {
            Field point = routine.Hold("ahead", x.Space, ahead);
            Field residual = routine.Hold("residual", map.Space, map.Forward(routine, map.PerVariable(_ => point)) - wanted.Values);
            return model.Variables[variable].F.Prox(
                routine, point.Values - (step * map.Backward(routine, residual)[variable]), Lambda * step);
        });
    }
}
