using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>z ← argmin g*(z) − ⟨z, A x̄⟩ + ½‖z − z_old‖² in M2, exactly or by an inner solver.</summary>
/// <param name="routine">Takes the steps.</param>
/// <param name="metric">The term and its block of M2.</param>
/// <param name="from">z_old, which may be the term's own z.</param>
internal sealed class DualStep(RoutineBuilder routine, TermMetric metric, Field from)
{
    private readonly Coupling term = metric.Term;
    private readonly Field z = metric.Term.Z;

    public static bool IsSweep(TermMetric metric) => metric.Choice.Inner is { Kind: InnerKind.Sweeps };

    /// <summary>Whether the exact step is one linear solve.</summary>
    public static bool IsLinear(Function g) => g.IsPoint || (g.IsRoundQuadratic && g.Modulus is not null);

    /// <summary>∇²g* and ∇g*(z) for g = (q/2)‖y − m‖² + ⟨c, y⟩, or for a point, which is its limit as q grows.</summary>
    public static (Expr Softness, Expr[] Point) LinearGradient(Function g, Expr[] z)
    {
        Expr softness = g.IsPoint ? 0 : 1 / Max(g.Modulus!, Sqrt(Tiny));
        return (softness, g.Gather(piece =>
            piece.IsPoint ? piece.Lower : piece.Centre + (softness * (z.Pick(piece.Components) - piece.Linear))));
    }

    /// <summary>Leaves the new dual in the term's z, for a step that is no sweep.</summary>
    public void Write(Expr[] image)
    {
        if (metric.Choice.Own is { } own)
        {
            WriteOwn(image, own);
        }
        else if (!metric.IsGram)
        {
            Expr[] sigma = metric.Theta.AreZero() ? 1 / metric.T * Inverse(metric.Q) : Inverse(metric.Majorant);
            routine.Set(
                $"{z.Name} ← prox of σg* at {z.Name} + σAx̄", (z, term.G.ConjugateProx(routine, from.Values + (sigma * image), sigma)));
        }
        else if (metric.Choice.Inner!.Kind == InnerKind.Exact)
        {
            WriteExact(image);
        }
        else
        {
            WriteGradientSteps(image, metric.Choice.Inner);
        }
    }

    private static Expr[] Inverse(Expr[] values) => values.Map(value => 1 / value);

    private void WriteExact(Expr[] image)
    {
        if (!IsLinear(term.G) || !metric.Theta.AreOneNumber())
        {
            throw new PlanException(
                "Inner.Exact needs g to be EqualTo or a multiple of SquaredL2, and θ to be one number. Use Inner.Sweeps or Inner.Fista.",
                term.Metric);
        }

        (Expr softness, Expr[] target) = LinearGradient(term.G, from.Values);
        Field residual = routine.Hold("residual", term.Space, image - target, "r ← Ax̄ − ∇g*(z)");
        Field change = routine.Scratch("change", term.Space);
        var solve = new LinearSolve([term.Map], term.Map.Variables, Outer: true);
        routine.Add(new Call("solve (M2 + ∇²g*) Δ = r", solve, [residual], [change], metric.Theta[0] + softness, metric.T));
        routine.Set($"{z.Name} ← {z.Name} + Δ", (z, from.Values + change.Values));
    }

    // This is the exact step for M2 = (tρ + sβ)Q − sI, where s is the curvature of g*, and that is above tρQ.
    private void WriteOwn(Expr[] image, OwnMetric own)
    {
        if (!IsLinear(term.G))
        {
            throw new PlanException(
                "As a block of M2, Metric.FromSolver needs g to be EqualTo or a multiple of SquaredL2, since no other prox is one solve. "
                + "As M1 it takes any g.",
                term.Metric);
        }

        (Expr softness, Expr[] target) = LinearGradient(term.G, from.Values);
        Field change = own.Solve(routine, routine.Hold("residual", term.Space, image - target, "r ← Ax̄ − ∇g*(z)"))[0];
        Expr step = 1 / ((metric.T * own.Stretch) + (softness * own.InverseNorm));
        routine.Set($"{z.Name} ← {z.Name} + σΔ", (z, from.Values + (step * change.Values)));
    }

    private void WriteGradientSteps(Expr[] image, InnerChoice inner)
    {
        Field push = routine.Hold("push", term.Space, image, "q ← Ax̄");
        Field old = routine.Hold("old", term.Space, from.Values);
        routine.Set("start from z_old", (z, old.Values));
        Expr[] step = Inverse(metric.Majorant);
        ProximalDescent.Write(routine, inner, z, "z ← prox of γg* at z + γ(q − M2 d)", ahead =>
        {
            Field moved = routine.Hold("moved", term.Space, ahead - old.Values, "d ← z − z_old");
            Expr[][] pull = term.Map.Backward(routine, moved);
            Expr[] gram = term.Map.Forward(routine, term.Map.PerVariable(j => routine.AsField("pull", term.Map.InputSpaces[j], pull[j])));
            return term.G.ConjugateProx(routine, ahead + (step * (push.Values - (metric.T * gram) - (metric.Theta * moved.Values))), step);
        });
    }
}
