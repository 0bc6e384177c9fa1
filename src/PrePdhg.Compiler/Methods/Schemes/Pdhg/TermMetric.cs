using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>
/// One term's share of both metrics: M2ᵢ = tQ + θ, and P/τ added to M1. Every kind has Q ⪰ AP⁻¹Aᵀ, so that with
/// t = τ condition (3.5) holds for the whole stack by construction.
/// </summary>
internal sealed class TermMetric
{
    // An empty row gets a long step, not an infinite one: its dual must still reach the optimum for the gap to close.
    private const double Floor = 1e-4;

    public TermMetric(Context context, int index, MetricChoice choice)
    {
        Term = context.Model.Terms[index];
        Storage = context.Storage;
        bool needsOneStep = Term.G.IsWhole || Term.Map.Variables.Any(j => context.Model.Variables[j].F.IsWhole);
        Choice = needsOneStep && choice.Kind is MetricKind.Diagonal or MetricKind.Equilibrated
            ? choice with { Kind = MetricKind.Scalar }
            : choice;
        if (Term.G.IsWhole && choice.Theta is { } theta && !theta.AreOneNumber())
        {
            throw new PlanException("This function couples all its entries, so its metric must be one number.", Term.Metric);
        }

        T = choice.Kind == MetricKind.Fixed ? 0 : context.Controls.DualTau[index] * choice.Scale;
        Theta = Term.G.Level(choice.Theta ?? Each.Zeros(Term.Space));
        Space[] inputs = Term.Map.InputSpaces;
        P = Each.Of(inputs.Length, j => !Term.Map.Variables.Contains(j) ? Each.Zeros(inputs[j]) : Choice.Kind switch
        {
            MetricKind.Fixed => Each.Repeat(context.Controls.Demand[index], inputs[j].Components),
            MetricKind.Scalar or MetricKind.Gram or MetricKind.Unit or MetricKind.Own =>
                Each.Repeat(1 / choice.Scale, inputs[j].Components),
            _ => ColumnSums(j) / choice.Scale,
        });
        Q = Choice.Kind switch
        {
            MetricKind.Scalar => Each.Repeat(SquaredNorm, Term.Space.Components),
            MetricKind.Unit => Each.Repeat(1, Term.Space.Components),
            MetricKind.Diagonal or MetricKind.Equilibrated => Storage.Precompute("rowSums", Term.Space, Term.G.Level(RowSums())),
            _ => Each.Zeros(Term.Space),
        };
    }

    public Coupling Term { get; }

    public MetricChoice Choice { get; }

    public Expr T { get; }

    /// <summary>For each variable and component.</summary>
    public Expr[][] P { get; }

    /// <summary>The diagonal Q; zero for a metric that is no diagonal.</summary>
    public Expr[] Q { get; }

    public Expr[] Theta { get; }

    public bool IsGram => Choice.Kind == MetricKind.Gram;

    public Expr SquaredNorm => Storage.Supplied("squaredNorm", new SquaredNorm(Term.Map));

    private Storage Storage { get; }

    /// <summary>A diagonal that is at least this block of M2.</summary>
    public Expr[] Majorant => (T * (IsGram ? Each.Repeat(SquaredNorm, Q.Length) : Q)) + Theta;

    public Expr AtLeastFloor(Expr squaredRowNorm) => Max(squaredRowNorm, Floor * (Expr)Term.Gain);

    /// <summary>Σᵢ|Aᵢⱼ| on one variable.</summary>
    public Expr[] ColumnSums(int variable)
    {
        Space space = Term.Map.InputSpaces[variable];
        if (!Term.Map.IsLocal) return SuppliedSums("columnSums", space, variable);
        Expr[] sums = Each.Of(space.Components, c => AbsoluteSum(Term.Map.Column(variable, c).Select(entry => entry.Weight)));
        return Storage.Precompute("columnSums", space, sums);
    }

    private Expr[] RowSums() => Term.Map.IsLocal
        ? Each.Of(Term.Map.Space.Components, c => AbsoluteSum(Term.Map.Rows![c].Select(tap => tap.Weight)))
        : SuppliedSums("rowSums", Term.Map.Space, variable: null);

    private Expr AbsoluteSum(IEnumerable<Expr> weights) => Max(weights.Select(Abs).Sum(), Floor * Sqrt(Term.Gain));

    // Without taps, the library works the sums out from the data.
    private Expr[] SuppliedSums(string name, Space space, int? variable)
    {
        bool isConstraint = Term.G.Pieces.All(piece => piece.HasBox && piece.Atom is null && !piece.IsCurved);
        Balance equilibrated = isConstraint ? Balance.RowsAndColumns : Balance.Columns;
        Balance balance = Choice.Kind == MetricKind.Equilibrated ? equilibrated : Balance.AbsoluteSums;
        return Storage.NewField(name, space, Lifetime.Data, new Diagonal(Term.Map, balance, variable)).Values;
    }
}
