using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods.Schemes.Admm;

/// <summary>A quadratic function of a variable that enters the constraint through any maps: a linear solve does it.</summary>
internal sealed class QuadraticSide(
    Field[] multipliers, Expr lambda, ProblemModel model, int variable, LinearMap[] maps, Blocks? offset = null)
    : Side(multipliers, lambda)
{
    private readonly Blocks b = offset ?? Blocks.Of(maps.Length, i => Each.Zeros(maps[i].Space));

    public override string Solver => "a linear solve";

    public static bool Fits(Function f) =>
        f.IsRoundQuadratic || f.Pieces is [{ Atom: WholeAtom { IsQuadratic: true } } piece] && piece.Shift.AreZero();

    public override Blocks Image(RoutineBuilder routine) => Blocks.Of(maps.Length, i => maps[i].Forward(routine, model.X)) - b;

    public override void Minimise(RoutineBuilder routine, Blocks target)
    {
        Function f = model.Variables[variable].F;
        Field x = model.X[variable];
        Field[] wanted = (target + b).Hold(routine, "wanted", Multipliers);
        Expr[] right = f.Gather(piece => (piece.Curvature * piece.Centre) - piece.Linear);
        for (int i = 0; i < maps.Length; i++) right += maps[i].Backward(routine, wanted[i])[variable] / Lambda;

        Piece first = f.Pieces[0];
        var solve = new LinearSolve(maps, [variable], false) { LeastSquares = first.Atom as WholeAtom };
        Expr[] numbers = [first.Curvature, 1 / Lambda, .. first.Atom is null ? (Expr[])[] : [first.Weight]];
        routine.Add(new Call($"{x.Name} ← a linear solve", solve, [routine.Hold("right", x.Space, right)], [x], numbers));
    }
}

/// <summary>
/// A round quadratic f(y) plus a term g(Ay) whose exact dual step is linear, for a y that enters the constraint as
/// c·y − b. That step also yields the term's z.
/// </summary>
internal sealed class CompositeSide(Field[] multipliers, Expr lambda, Function f, Coupling term, Field y, Expr c, Blocks? offset = null)
    : Side(multipliers, lambda)
{
    private readonly Expr[] b = offset is null ? Each.Zeros(y.Space) : offset[0];

    /// <summary>Whether y is a copy of x that the splitting introduced.</summary>
    public bool IsCopy { get; init; }

    public override string Solver => "a linear solve";

    public override void Begin(RoutineBuilder routine, Side other)
    {
        if (!IsCopy) return;
        other.Image(routine).Store(routine, "y ← x", [y]);
        routine.Set("the multiplier is Aᵀz", (Multipliers[0], Pull(routine)));
    }

    public override Blocks Image(RoutineBuilder routine) => new((c * y.Values) - b);

    public override void Minimise(RoutineBuilder routine, Blocks target)
    {
        // f and the penalty together are ‖y − r‖²/(2t).
        Expr damping = 1 / ((Lambda * f.Pieces[0].Curvature) + (c * c)), t = Lambda * damping;
        Field wanted = routine.Hold(
            "wanted", y.Space, (damping * c * (target[0] + b)) + (t * f.Gather(piece => (piece.Curvature * piece.Centre) - piece.Linear)));
        (Expr softness, Expr[] point) = DualStep.LinearGradient(term.G, Each.Zeros(term.Space));
        Field residual = routine.Hold("residual", term.Space, term.Map.Forward(routine, term.Map.PerVariable(_ => wanted)) - point);
        routine.Add(new Call(
            "solve (tAAᵀ + ∇²g*) z = Ar − ∇g*(0)",
            new LinearSolve([term.Map], term.Map.Variables, true),
            [residual],
            [term.Z],
            softness,
            t));
        routine.Set($"{y.Name} ← r − tAᵀz", (y, wanted.Values - (t * Pull(routine))));
    }

    private Expr[] Pull(RoutineBuilder routine) => term.Map.Backward(routine, term.Z)[term.Map.Variables[0]];
}
