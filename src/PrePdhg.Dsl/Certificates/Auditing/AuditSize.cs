using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines.Memory;

namespace PrePdhg.Certificates.Auditing;

/// <summary>Counts the audit's arrays, which hold doubles over all rows of K or over its columns.</summary>
internal static class AuditSize
{
    /// <summary>The units with their parts and medians have 3, the scales 4, the inspection 10, and the tangents 1.</summary>
    private const double RowArrays = 18;

    /// <summary>While an audit runs there are also a second point's multipliers, their weights and copies to repair.</summary>
    private const double PassingRowArrays = 4;

    /// <summary>The products have 2, the start 1, and the inspection 4.</summary>
    private const double ColumnArrays = 7;

    /// <summary>A repair keeps 3, and an absorber 2 with 3 for its transform.</summary>
    private const double RepairColumnArrays = 8;

    /// <summary>Whether measurements alone cannot end a solve of this model.</summary>
    /// <param name="model">The model.</param>
    /// <param name="hasAllowance">Whether f keeps x from going arbitrarily far.</param>
    public static bool IsNeeded(ProblemModel model, bool hasAllowance) =>
        !hasAllowance
        || model.MayBeInfeasible
        || Functions(model).SelectMany(function => function.Pieces).Any(piece => !piece.HasKnownConjugate);

    public static double Of(BoundModel bound, OperatorBinder<double> exact)
    {
        ProblemModel model = bound.Model;
        double columns = model.X.Sum(x => (double)bound.SizeOf(x.Space));
        double[] blocks = [.. model.Z.Select(z => (double)bound.SizeOf(z.Space)), .. InnerRows(bound, exact)];
        double rows = columns + blocks.Sum();

        // A strongly convex f needs no absorber.
        double columnArrays = ColumnArrays + (model.IsStronglyConvex ? 0 : RepairColumnArrays);
        double arrays = ((RowArrays + PassingRowArrays) * rows) + (columnArrays * columns) + blocks.Append(columns).Max();
        double data = model.Storage.Fields.Where(field => field.Source is Argument).Sum(field => (double)bound.SizeOf(field.Space));
        double links = model.Terms.Sum(term => Buffers.Between(term.Map.Expression, bound, onAllVariables: true));
        return (sizeof(double) * (arrays + data + links)) + WrittenOut(bound);
    }

    private static IEnumerable<Function> Functions(ProblemModel model) =>
        model.Variables.Select(variable => variable.F).Concat(model.Terms.Select(term => term.G));

    private static IEnumerable<double> InnerRows(BoundModel bound, OperatorBinder<double> exact) =>
        from function in Functions(bound.Model)
        let atom = function.Pieces[0].Atom as WholeAtom
        where atom?.Map is not null
        select (double)exact.Of(atom.Map!, bound.ShapeOf(atom.Space)).Rows;

    private static double WrittenOut(BoundModel bound) =>
        bound.Decomposition.HoldsWholeArrays && new FactorSize(bound) is { IsUsuallyWritten: true } k ? k.WrittenBytes + k.FactorBytes : 0;
}
