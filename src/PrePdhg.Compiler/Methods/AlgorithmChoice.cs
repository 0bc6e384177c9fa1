using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Multigrid;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods;

/// <summary>An algorithm that may take a problem, in words. A generated header and an explanation both print a list of these.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Turn">When it runs, unless it is the first.</param>
/// <param name="Notes">Why it was chosen, and how it works.</param>
internal sealed record AlgorithmChoice(string Name, string Turn, IReadOnlyList<string> Notes)
{
    public static AlgorithmChoice Chain { get; } =
        Because("dynamic programming", "first", "the problem is a chain of piecewise quadratic entries, which that solves exactly");

    public static AlgorithmChoice ColumnDescent { get; } =
        Because("coordinate descent on x", "first", "f and g are sums over single entries, and g is smooth");

    public static AlgorithmChoice RowDescent { get; } =
        Because("coordinate descent on z", "first", "f and g are sums over single entries, and f is strongly convex");

    public static AlgorithmChoice TruncatedNewton { get; } =
        Because("Newton's method with conjugate gradients", "first", "f is a sum over single entries, and g is smooth");

    public static AlgorithmChoice FactoredAdmm { get; } = Because(
        "ADMM with a factored metric",
        "if that is slow and a factor is cheap",
        "neither the scales of the columns nor the angles between them matter to it");

    /// <summary>What the data must allow, where only the structure is known.</summary>
    public string? Proviso { get; init; }

    public static AlgorithmChoice InteriorPoint(ProblemModel model) => Because(
        "the interior-point method",
        "once that has cost about as much",
        $"f and g are sums over single entries{(model.IsSeparable ? "" : " and cones")}, so that each Newton step is one factorisation");

    /// <summary>All that the structure allows, in their order.</summary>
    public static IEnumerable<AlgorithmChoice> Of(Plan plan)
    {
        ProblemModel model = plan.Model;
        if (plan.IsAutomatic && Model.Chain.Of(model) is not null) yield return Chain;
        if (plan.IsAutomatic && model.SuitsNewton) yield return TruncatedNewton;

        bool mayBeWritten = plan.IsAutomatic && model.HasConicForm && !model.SuitsNewton;
        AlgorithmChoice ifCheap = InteriorPoint(model) with { Proviso = "its factor is cheap" };
        if (mayBeWritten && model.HasMatrix)
        {
            AlgorithmChoice? descent = DescentOf(model);
            if (descent is not null) yield return descent with { Proviso = "the matrix's entries are stored" };
            yield return descent is not null ? InteriorPoint(model) : ifCheap;
        }

        foreach (AlgorithmChoice scheme in Of(plan.Schemes)) yield return scheme;
        if (mayBeWritten && !model.HasMatrix && model.Domains.All(domain => domain.Rank < 2)) yield return ifCheap;
        if (plan.IsAutomatic) yield return FactoredAdmm;
    }

    /// <summary>Primal-dual schemes, in the order in which a solve falls back.</summary>
    public static IEnumerable<AlgorithmChoice> Of(Scheme[] schemes) => schemes.Select((scheme, place) =>
    {
        string turn = place == 0 ? "failing that"
            : scheme is MultigridScheme ? "if that is slow"
            : place == schemes.Length - 1 ? "if that stalls"
            : "if that does not pay";
        return new AlgorithmChoice(scheme.Name, turn, scheme.Notes);
    });

    public static IEnumerable<string> Describe(IEnumerable<AlgorithmChoice> choices) => choices.SelectMany((choice, place) =>
    {
        string turn = place == 0 ? "" : $"or, {choice.Turn}, ";
        string proviso = choice.Proviso is null ? "" : $", if {choice.Proviso}";
        return choice.Notes.Select(note => "  " + note).Prepend($"{turn}by {choice.Name}{proviso}");
    });

    private static AlgorithmChoice Because(string name, string turn, string reason) => new(name, turn, ["chosen because " + reason]);

    private static AlgorithmChoice? DescentOf(ProblemModel model)
    {
        static bool HasCones(Function function) =>
            ProblemModel.IsConic(function) && function.Pieces[0].Atom is not WholeAtom { Block: SimplexBlock };
        if (model.Functions.Any(HasCones)) return null;

        // A term on x itself joins f.
        IEnumerable<Piece> rows = model.Terms.Where(term => !term.Map.IsLocal || term.Map.Rows!.Any(row => row.Length > 1))
            .SelectMany(term => term.G.Pieces);
        bool areRowsSmooth = rows.All(piece => piece.IsSmoothCurve || piece.IsWhole);
        if (areRowsSmooth && !model.Pieces.Any(piece => piece is { IsWhole: true, HasDomain: true })) return ColumnDescent;

        IEnumerable<Primal> declared = model.Variables.Take(model.Variables.Length - (model.HasIntercept ? 1 : 0));
        return declared.All(variable => variable.F.Pieces.All(piece => piece.IsCurved)) ? RowDescent : null;
    }
}
