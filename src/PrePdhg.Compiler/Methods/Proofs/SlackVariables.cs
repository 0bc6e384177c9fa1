using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods.Proofs;

/// <summary>
/// The variables that are simply added to one constraint and have a finite f. Each can take up what its constraint is missed by,
/// which makes the point feasible long before the iterates are.
/// </summary>
internal sealed class SlackVariables
{
    private readonly ProblemModel model;
    private readonly Field[] source;
    private readonly int?[] ofTerms;

    public SlackVariables(Context context, Field[] source)
    {
        model = context.Model;
        this.source = source;
        ofTerms = Array.ConvertAll(model.Terms, term => term.G.HasDomain ? SlackOf(term) : null);
        Point = Each.Of(source.Length, j => ofTerms.Contains(j) ? model.Storage.State("met", source[j].Space) : source[j]);
        ObjectiveChange = model.Storage.Sum("objectiveChange");
        GapChange = model.Storage.Sum("gapChange");
    }

    /// <summary>The point with their new values.</summary>
    public Field[] Point { get; }

    public Total ObjectiveChange { get; }

    /// <summary>What the move adds to the local gaps.</summary>
    public Total GapChange { get; }

    /// <summary>Whether one of them meets this term's constraint.</summary>
    public bool Meet(int term) => ofTerms[term] is not null;

    /// <param name="routine">Takes the steps.</param>
    /// <param name="term">One that they meet.</param>
    /// <param name="image">Its Ax before the move.</param>
    public void Write(RoutineBuilder routine, int term, Expr[] image)
    {
        (Coupling constraint, int j) = (model.Terms[term], ofTerms[term]!.Value);
        Function f = model.Variables[j].F;
        Expr[] way = constraint.G.ProjectOnDomain(routine, image) - image;
        Expr[] moved = source[j].Values + (way / constraint.Map.On(j)!.Multiple!);
        Expr change = f.Value(routine, moved) - f.Value(routine, source[j].Values);
        Tally[] changes = [new(ObjectiveChange, change), new(GapChange, change + way.Dot(constraint.Z.Values))];
        routine.Set("take up the miss", f.Space, [(Point[j], moved)], changes);
    }

    private int? SlackOf(Coupling constraint)
    {
        bool IsSlack(int j) => constraint.Map.On(j)!.Multiple is { Op: Op.Constant, Number: not 0 }
            && model.Variables[j].F is { HasDomain: false, IsWhole: false }
            && model.Terms.Count(term => term.Map.Variables.Contains(j)) == 1;
        return constraint.Map.Variables.Where(IsSlack).Select(j => (int?)j).LastOrDefault();
    }
}
