using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>Inexact preconditioned ADMM on the dual problem, Algorithm 3.2 of Liu, Xu and Yin. Its x is M1⁻¹u.</summary>
internal sealed class PreconditionedAdmmScheme : Preconditioned
{
    private readonly Field[] y, u, pull;

    public PreconditionedAdmmScheme(Context context, Func<Coupling, MetricChoice> choose)
        : base(context, "inexact preconditioned ADMM", choose)
    {
        Field[] Named(string name) => Array.ConvertAll(Model.X, x => Storage.State(name, x.Space));
        y = Named("y");
        u = Named("u");
        pull = Named("pull");
    }

    // Proposition 3.6: the first y and u come from the first primal step.
    protected override void WriteStart(RoutineBuilder routine)
    {
        WriteAdmissibleDuals(routine);
        for (int j = 0; j < u.Length; j++) routine.Set("u ← M1 x", (u[j], M1[j] * Model.X[j].Values));
        WriteMultiplierSteps(routine);
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Field[] bar = Each.Of(u.Length, j =>
            routine.Hold("v", u[j].Space, (u[j].Values - pull[j].Values - y[j].Values) / M1[j], "v ← M1⁻¹(u − Aᵀz − y)"));
        WriteDualSteps(routine, bar, i => Model.Z[i], i => null);
        WriteMultiplierSteps(routine);
    }

    protected override Motion[] Motions(RoutineBuilder routine) =>
        Each.Of(Metrics.Length, i => MotionOf(i, () => Model.Terms[i].Map.Backward(routine, Model.Z[i])));

    private void WriteMultiplierSteps(RoutineBuilder routine)
    {
        Expr[][] pulled = SumOver([.. Model.Terms.Select(term => term.Map.Backward(routine, term.Z))]);
        for (int j = 0; j < u.Length; j++)
        {
            Expr[] rest = u[j].Values - pulled[j], next = Model.Variables[j].F.ConjugateProx(routine, rest, M1[j]);
            routine.Set(
                "y ← prox of f* at u − Aᵀz, and u ← u − Aᵀz − y",
                (pull[j], pulled[j]),
                (y[j], next),
                (u[j], rest - next),
                (Model.X[j], (rest - next) / M1[j]));
        }
    }
}
