using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods.Schemes.Admm;

/// <summary>
/// Iterations (14) and (16) of Yan and Yin for u(x) + v(Cx), which give u, v and C a subproblem each.
/// The model's x and z are s and z_y in (14), and −z_u and t in (16).
/// </summary>
internal sealed class ThreeSubproblemAdmm : Scheme
{
    private readonly bool dual;
    private readonly LinearMap[] maps;
    private readonly int[] variables;

    // z_s and y in (14); by Corollary 1 the same arrays are u and z_t in (16).
    private readonly Field[] slope, image;

    public ThreeSubproblemAdmm(Context context, bool dual)
        : base(context, dual ? "ADMM with three subproblems on the dual problem" : "ADMM with three subproblems")
    {
        if (Model.Terms.Length == 0) throw new PlanException("ADMM needs at least one term or constraint. Method.Auto takes any problem.");
        this.dual = dual;
        maps = Array.ConvertAll(Model.Terms, term => term.Map);
        variables = Each.Of(Model.X.Length, j => j);
        slope = Array.ConvertAll(Model.X, x => Storage.State(dual ? "u" : "zs", x.Space));
        image = Array.ConvertAll(Model.Z, z => Storage.State(dual ? "zt" : "y", z.Space));
        Notes.Add(dual
            ? "a linear solve with I + AAᵀ, and the prox of each conjugate"
            : "a linear solve with I + AᵀA, and the prox of each function");
    }

    public override bool Restarts => false;

    private Expr Lambda => Controls.Tau[0];

    protected override void WriteStart(RoutineBuilder routine)
    {
        Forward(routine, Model.X).Store(routine, "Ax", image);
        (-Backward(routine, Model.Z)).Store(routine, "−Aᵀz", slope);
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        if (dual) WriteDual(routine);
        else WritePrimal(routine);
    }

    protected override Motion[] Motions(RoutineBuilder routine) => Each.Of(maps.Length, i => new Motion(
        [new Moving(image[i].Space, image[i].Values), .. Model.X.Select(x => new Moving(x.Space, x.Values))],
        [new Moving(image[i].Space, Model.Z[i].Values), .. slope.Select(u => new Moving(u.Space, u.Values))],
        (1, 1)));

    private void WritePrimal(RoutineBuilder routine)
    {
        Blocks s = (Blocks)Model.X;
        Blocks zy = (Blocks)Model.Z;
        Blocks zs = (Blocks)slope;
        Blocks y = (Blocks)image;
        Field[] x = (s - (Lambda * zs) + Backward(routine, (y - (Lambda * zy)).Hold(routine, "wanted", image))).Hold(routine, "x", slope);
        routine.Add(new Call("(14a)", new LinearSolve(maps, variables, false), x, x, 1, 1));
        Blocks cx = Forward(routine, x);
        Blocks.Of(x.Length, j => Model.Variables[j].F.Prox(routine, x[j].Values + (Lambda * zs[j]), Lambda))
            .Store(routine, "(14b)", Model.X);
        Blocks.Of(maps.Length, i => Model.Terms[i].G.Prox(routine, cx[i] + (Lambda * zy[i]), Lambda)).Store(routine, "(14c)", image);
        (zs + ((x - s) / Lambda)).Store(routine, "(14d)", slope);
        (zy + ((cx - y) / Lambda)).Store(routine, "(14e)", Model.Z);
    }

    private void WriteDual(RoutineBuilder routine)
    {
        Blocks zu = -(Blocks)Model.X;
        Blocks t = (Blocks)Model.Z;
        Blocks u = (Blocks)slope;
        Blocks zt = (Blocks)image;
        Field[] v = (t - (zt / Lambda) - Forward(routine, (u + (zu / Lambda)).Hold(routine, "wanted", slope))).Hold(routine, "v", image);
        routine.Add(new Call("(16a)", new LinearSolve(maps, variables, true), v, v, 1, 1));
        Blocks pull = Backward(routine, v);
        Blocks.Of(slope.Length, j => Model.Variables[j].F.ConjugateProx(routine, -pull[j] - (zu[j] / Lambda), 1 / Lambda))
            .Store(routine, "(16b)", slope);
        Blocks.Of(maps.Length, i => Model.Terms[i].G.ConjugateProx(routine, v[i].Values + (zt[i] / Lambda), 1 / Lambda))
            .Store(routine, "(16c)", Model.Z);
        (-(zu + (Lambda * (pull + u)))).Store(routine, "(16d), kept as x = −z_u", Model.X);
        (zt + (Lambda * (v - t))).Store(routine, "(16e)", image);
    }

    private Blocks Forward(RoutineBuilder routine, Field[] x) => Blocks.Of(maps.Length, i => maps[i].Forward(routine, x));

    private Blocks Backward(RoutineBuilder routine, Field[] z) => new(SumOver(Each.Of(maps.Length, i => maps[i].Backward(routine, z[i]))));
}
