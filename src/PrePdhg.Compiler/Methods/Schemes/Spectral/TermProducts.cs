using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Methods.Schemes.Spectral;

/// <summary>
/// The products with one function's operator. Whole-array ones land in two fields that every routine borrows, since a large
/// problem has no memory for more. So a product must be used up before the next of its kind.
/// </summary>
/// <param name="Map">The operator; none for f.</param>
/// <param name="Image">Takes Ax.</param>
/// <param name="Pull">Takes Aᵀz.</param>
internal sealed record TermProducts(LinearMap? Map, Field? Image = null, Field? Pull = null)
{
    public Expr[] Forward(RoutineBuilder routine, Field x) => Map?.Forward(routine, [x], Image) ?? x.Values;

    public Expr[] Backward(RoutineBuilder routine, Field z) => Map?.Backward(routine, z, Pull is null ? null : [Pull])[0] ?? z.Values;

    /// <summary>For each term. The first whole-array pull goes to <paramref name="work"/>.</summary>
    public static TermProducts[] Of(ProblemModel model, Field work)
    {
        Coupling? first = Array.Find(model.Terms, term => !term.Map.IsLocal);
        Field Scratch(string name, Space space) => model.Storage.NewField(name, space, Lifetime.Scratch);
        return Array.ConvertAll(model.Terms, term => term.Map.IsLocal
            ? new TermProducts(term.Map)
            : new TermProducts(term.Map, Scratch("image", term.Space), term == first ? work : Scratch("pull", work.Space)));
    }
}
