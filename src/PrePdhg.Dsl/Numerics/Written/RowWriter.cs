using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Numerics.Written;

/// <summary>Builds a sparse matrix a row at a time. Entries may come in any order, and repeats add up.</summary>
internal sealed class RowWriter(int columns)
{
    private readonly List<int> starts = [0];
    private readonly List<int> indices = [];
    private readonly List<double> values = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        if (value == 0) return;
        indices.Add(column);
        values.Add(value);
    }

    public void EndRow() => starts.Add(indices.Count);

    public SparseMatrix ToMatrix() =>
        SparseAssembly.FromRows(
            columns, CollectionsMarshal.AsSpan(starts), CollectionsMarshal.AsSpan(indices), CollectionsMarshal.AsSpan(values));
}
