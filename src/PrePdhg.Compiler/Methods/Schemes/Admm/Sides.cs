using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods.Schemes.Admm;

/// <summary>
/// One half of min f(x) + g(y) subject to Ax + By = b: a function with its part of the constraint. Its image is Ax, or
/// By − b, and H is the function of that image, the F or G of Yan and Yin's master problem.
/// </summary>
internal abstract class Side(Field[] multipliers, Expr lambda)
{
    /// <summary>How the subproblem is solved, for <c>Explain</c>.</summary>
    public abstract string Solver { get; }

    protected Field[] Multipliers { get; } = multipliers;

    protected Expr Lambda { get; } = lambda;

    /// <summary>Sets a variable that the splitting introduced, so that the constraint holds.</summary>
    public virtual void Begin(RoutineBuilder routine, Side other)
    {
    }

    public abstract Blocks Image(RoutineBuilder routine);

    /// <summary>Sets the variable to argmin function + ‖image − target‖²/(2λ).</summary>
    public abstract void Minimise(RoutineBuilder routine, Blocks target);

    /// <summary>The prox of λH.</summary>
    public Blocks Prox(RoutineBuilder routine, Blocks target)
    {
        Minimise(routine, target);
        return Image(routine);
    }

    /// <summary>argmin H*(−v) + (λ/2)‖v − p‖². The variable is left at the matching point.</summary>
    public virtual Blocks DualProx(RoutineBuilder routine, Field[] p) => (Blocks)p + (Prox(routine, -Lambda * (Blocks)p) / Lambda);
}

/// <summary>Functions of variables that enter the constraint as c·x − b, one for each block: a prox does it.</summary>
internal sealed class ProxSide(Field[] multipliers, Expr lambda, Function[] functions, Field[] variables, Expr c, Blocks? offset = null)
    : Side(multipliers, lambda)
{
    private readonly Blocks b = offset ?? Blocks.Of(variables.Length, i => Each.Zeros(variables[i].Space));

    /// <summary>Whether the variables are slacks that the splitting introduced.</summary>
    public bool IsSlack { get; init; }

    public override string Solver => "a prox";

    public override void Begin(RoutineBuilder routine, Side other)
    {
        if (IsSlack) other.Image(routine).Store(routine, "y ← Ax", variables);
    }

    public override Blocks Image(RoutineBuilder routine) => (c * (Blocks)variables) - b;

    public override void Minimise(RoutineBuilder routine, Blocks target)
    {
        for (int i = 0; i < variables.Length; i++)
        {
            routine.Set(
                $"{variables[i].Name} ← a prox", (variables[i], functions[i].Prox(routine, (target[i] + b[i]) / c, Lambda / (c * c))));
        }
    }

    public override Blocks DualProx(RoutineBuilder routine, Field[] p) => Blocks.Of(variables.Length, i =>
    {
        Expr step = c * c / Lambda;
        Expr[] argument = -c * (p[i].Values - (b[i] / Lambda));
        Field slope = routine.Hold("slope", p[i].Space, functions[i].ConjugateProx(routine, argument, step), "a prox of the conjugate");
        routine.Set($"{variables[i].Name} follows by Moreau's identity", (variables[i], (argument - slope.Values) / step));
        return -slope.Values / c;
    });
}
