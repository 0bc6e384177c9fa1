using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Compiler.Methods.Schemes;

/// <summary>
/// The primal-dual fixed point method (1.5) of Chen, Huang and Zhang, with z = (λ/γ)v so that γ may change while it runs.
/// Smooth terms are its f₁, the other terms its f₂, and F its f₃.
/// </summary>
internal sealed class PdfpScheme : Scheme
{
    private readonly Coupling[] smooth, rough;
    private readonly Field[] pull;

    public PdfpScheme(Context context)
        : base(context, "PDFP")
    {
        smooth = [.. Model.Terms.Where(term => term.IsSmooth)];
        rough = [.. Model.Terms.Where(term => !term.IsSmooth)];
        pull = Array.ConvertAll(Model.X, x => Storage.State("pull", x.Space));
        Notes.Add($"{smooth.Length} smooth term(s) by their gradient, {rough.Length} by their prox");
    }

    public override bool Restarts => false;

    protected override void WriteStart(RoutineBuilder routine) => WritePull(routine);

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Expr gamma = Controls.Tau[0], sigma = 1 / (Expr)Controls.DualTau[0];
        WriteGradients(routine);
        Expr[][] gradient = SumOver([.. smooth.Select(term => term.Map.Backward(routine, term.Z))]);
        Field[] descent = Each.Of(pull.Length, j =>
            routine.Hold("descent", pull[j].Space, Model.X[j].Values - (gamma * gradient[j]), "d ← x − γ∇f₁(x)"));
        Expr[] Step(int j) => Model.Variables[j].F.Prox(routine, descent[j].Values - (gamma * pull[j].Values), gamma);

        Field[] half = Each.Of(pull.Length, j => routine.Hold("half", pull[j].Space, Step(j), "x½ ← prox of γf at d − γAᵀz"));
        foreach (Coupling term in rough)
        {
            routine.Set(
                "z ← prox of σg* at z + σAx½",
                (term.Z, term.G.ConjugateProx(routine, term.Z.Values + (sigma * term.Map.Forward(routine, half)), sigma)));
        }

        WritePull(routine);
        for (int j = 0; j < pull.Length; j++) routine.Set("x ← prox of γf at d − γAᵀz", (Model.X[j], Step(j)));
    }

    protected override void WriteMeasurement(RoutineBuilder routine)
    {
        WriteGradients(routine);
        base.WriteMeasurement(routine);
    }

    protected override Motion[] Motions(RoutineBuilder routine) => Array.ConvertAll(Model.Terms, term => new Motion(
        [.. Model.X.Select(x => new Moving(x.Space, x.Values, Each.Repeat(1.0 / Model.Terms.Length, x.Values.Length)))],
        [new Moving(term.Space, term.Z.Values)],
        (1, 1)));

    // A smooth term's dual is its gradient.
    private void WriteGradients(RoutineBuilder routine)
    {
        foreach (Coupling term in smooth) routine.Set("z ← ∇g(Ax)", (term.Z, term.G.Gradient(term.Map.Forward(routine, Model.X))));
    }

    private void WritePull(RoutineBuilder routine)
    {
        Expr[][] pulled = SumOver([.. rough.Select(term => term.Map.Backward(routine, term.Z))]);
        for (int j = 0; j < pull.Length; j++) routine.Set("Aᵀz", (pull[j], pulled[j]));
    }
}
