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
        (Term, Storage) = (context.Model.Terms[index], context.Storage);
        bool needsOneStep = Term.G.IsWhole || Term.Map.Variables.Any(j => context.Model.Variables[j].F.IsWhole);
        Choice = needsOneStep && choice.Kind is MetricKind.Diagonal or MetricKind.Equilibrated ? choice with { Kind = MetricKind.Scalar } : choice;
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
            MetricKind.Scalar or MetricKind.Gram => Each.Repeat(1 / choice.Scale, inputs[j].Components),
            _ => Sums(j) / choice.Scale,
        });
        Q = Choice.Kind switch
        {
            MetricKind.Scalar => Each.Repeat(SquaredNorm, Term.Space.Components),
            MetricKind.Diagonal or MetricKind.Equilibrated => Storage.Precompute("rowSums", Term.Space, Term.G.Level(Sums(null))),
            _ => Each.Zeros(Term.Space),
        };
    }

    public Coupling Term { get; }

    public MetricChoice Choice { get; }

    public Expr T { get; }

    /// <summary>For each variable and component.</summary>
    public Expr[][] P { get; }

    /// <summary>The diagonal Q; zero for a Gram metric.</summary>
    public Expr[] Q { get; }

    public Expr[] Theta { get; }

    public bool IsGram => Choice.Kind == MetricKind.Gram;

    public Expr SquaredNorm => Storage.Supplied("squaredNorm", new SquaredNorm(Term.Map));

    private Storage Storage { get; }

    /// <summary>A diagonal that is at least this block of M2.</summary>
    public Expr[] Majorant => (T * (IsGram ? Each.Repeat(SquaredNorm, Q.Length) : Q)) + Theta;

    public Expr AtLeastFloor(Expr squaredRowNorm) => Max(squaredRowNorm, Floor * (Expr)Term.Gain);

    /// <summary>Absolute column sums on a variable, or row sums where there is none.</summary>
    public Expr[] Sums(int? variable)
    {
        LinearMap map = Term.Map;
        Space space = variable is { } j ? map.InputSpaces[j] : map.Space;
        if (!map.IsLocal)
        {
            bool isConstraint = Term.G.Pieces.All(piece => piece.HasBox && piece.Atom is null && !piece.IsCurved);
            var source = new Diagonal(map, Choice.Kind != MetricKind.Equilibrated ? Balance.AbsoluteSums : isConstraint ? Balance.RowsAndColumns : Balance.Columns, variable);
            return Storage.NewField(variable is null ? "rowSums" : "columnSums", space, Lifetime.Data, source).Values;
        }

        Expr[] sums = Each.Of(space.Components, c =>
            Max((variable is { } k ? map.Column(k, c).Select(entry => entry.Weight) : map.Rows![c].Select(tap => tap.Weight)).Select(Abs).Sum(), Floor * Sqrt(Term.Gain)));
        return variable is null ? sums : Storage.Precompute("columnSums", space, sums);
    }
}
