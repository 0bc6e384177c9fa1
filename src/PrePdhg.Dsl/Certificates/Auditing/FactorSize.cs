using PrePdhg.Binding;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates.Auditing;

/// <summary>The memory of K written out, and of its factor, as far as shapes tell.</summary>
internal sealed class FactorSize(BoundModel bound)
{
    /// <summary>K is kept by rows and by columns, each with an index and a value. The rest is a share of a copy that soon goes.</summary>
    private const double EntryBytes = 26;

    /// <summary>The factor of a sparse K has about this many times its entries, as on a small picture.</summary>
    private const double UsualFill = 4;

    private ProblemModel Model => bound.Model;

    public double Columns => Model.X.Sum(x => (double)bound.SizeOf(x.Space));

    public double Rows => Columns + Model.Z.Sum(z => (double)bound.SizeOf(z.Space));

    /// <summary>Whether it is written out even if it is dense.</summary>
    public bool IsSmall => Columns <= int.MaxValue && MatrixRows.Fits(Rows, (int)Columns);

    /// <summary>Whether any audit writes it out.</summary>
    public bool IsUsuallyWritten => IsSmall || (Columns <= FactorLimits.Usual.Columns && Entries <= FactorLimits.Usual.Entries);

    public double Entries => Columns + Model.Terms.Sum(EntriesOf);

    public double WrittenBytes => EntryBytes * Entries;

    /// <summary>A triangle, of which a sparse K fills a part.</summary>
    public double FactorBytes => sizeof(double) * Math.Min(Columns * Columns / 2, UsualFill * Entries);

    // An operator that shows no entries counts as dense.
    private double EntriesOf(Coupling term)
    {
        double rows = bound.SizeOf(term.Space);
        if (term.Map.Rows is { } taps) return rows * taps.Average(row => row.Length);

        Opaque[] whole = [.. term.Map.Expression.Parts.OfType<Opaque>()];
        return whole.Length == 0 ? rows : Math.Min(whole.Sum(part => EntriesOf(part, rows)), rows * Columns);
    }

    private double EntriesOf(Opaque part, double rows) => part is Stacked || part.Node.Arguments.Length == 0
        ? rows
        : bound.Arguments.Payload<object>(part.Node[0]) switch
        {
            SparseMatrix { Geometry: null } sparse => sparse.EntryCount,
            DataArray array when Model.Matrices.Contains(part) => Shapes.Count(array.Lengths),
            DataArray kernel => rows * Shapes.Count(kernel.Lengths),
            _ => rows * Columns,
        };
}
