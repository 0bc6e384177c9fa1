using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Methods.Schemes;

/// <summary>
/// The products with one function's operator. Whole-array ones land in fields that every routine borrows, since a large
/// problem has no memory for more. So a product must be used up before the next of its kind.
/// </summary>
/// <param name="Map">The operator, which for an f is the identity on its variable.</param>
/// <param name="Image">Takes Ax.</param>
/// <param name="Pulls">Take Aᵀz.</param>
internal sealed record TermProducts(LinearMap Map, Field? Image = null, Field[]? Pulls = null)
{
    public Expr[] Forward(RoutineBuilder routine, params Field[] x) => Map.Forward(routine, x, Image);

    public Expr[][] Backward(RoutineBuilder routine, Field z) => Map.Backward(routine, z, Pulls);

    /// <summary>For each term. The first whole-array pull goes to <paramref name="work"/>.</summary>
    public static TermProducts[] Of(ProblemModel model, Field[] work)
    {
        Coupling? first = Array.Find(model.Terms, term => !term.Map.IsLocal);
        Field Scratch(string name, Space space) => model.Storage.NewField(name, space, Lifetime.Scratch);
        Field[] PullsOf(Coupling term) => term == first ? work : term.Map.PerVariable(j => Scratch("pull", work[j].Space));
        return Array.ConvertAll(model.Terms, term => term.Map.IsLocal
            ? new TermProducts(term.Map)
            : new TermProducts(term.Map, Scratch("image", term.Space), PullsOf(term)));
    }
}
