using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Cosine;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral;

/// <summary>An operator that the DCT-II diagonalises, such as a function of the Neumann Laplacian. One call at a time.</summary>
internal sealed class CosineFilter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LineGrid grid;
    private readonly OrthogonalPass<T>[] leadingPasses;
    private readonly CosinePass<T> rowPass;
    private readonly int rows, columns, symbolGroups, symbolLength;

    public CosineFilter(int[] lengths, int batch)
    {
        grid = new LineGrid(lengths, batch);
        CosinePass<T>[] passes = CosinePass<T>.Along(grid);
        (leadingPasses, rowPass) = (passes[..^1], passes[^1]);
        columns = grid.Lengths[^1];
        rows = grid.ItemSize / columns;
        symbolGroups = (rows - 1) / rowPass.GroupSize + 1;
        symbolLength = checked(symbolGroups * columns * rowPass.GroupSize);
    }

    public int SymbolLength => symbolLength;

    public Span<T> Memory => rowPass.Memory.Entries;

    /// <summary>Puts a symbol, given in the order of one item's DCT coefficients, in the layout that <see cref="Apply"/> reads.</summary>
    public TEntry[] Arrange<TEntry>(double[] naturalOrderSymbol)
        where TEntry : INumberBase<TEntry>
    {
        LineGrid.Require(naturalOrderSymbol, grid.ItemSize);
        var symbol = new TEntry[symbolLength];
        Arrange(symbol, (row, entries) => naturalOrderSymbol.AsSpan(row * columns, columns).CopyTo(entries));
        return symbol;
    }

    /// <summary>The same for a symbol that is worked out a row at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Arrange<TEntry>(TEntry[] symbol, Action<int, Span<double>> fillRow)
        where TEntry : INumberBase<TEntry>
    {
        int lanes = rowPass.GroupSize;
        var entries = new double[columns];
        for (int row = 0; row < symbolGroups * lanes; row++)
        {
            // Spare lanes repeat the last row: items of a single row lie side by side in the lanes, and each needs it.
            if (row < rows) fillRow(row, entries);
            int target = (row / lanes * lanes * columns) + (row % lanes);
            for (int k = 0; k < columns; k++) symbol[target + (k * lanes)] = TEntry.CreateTruncating(entries[k]);
        }
    }

    /// <summary>output = inverse DCT of symbol × DCT(input), for each item. Input and output may be one array.</summary>
    public void Apply(T[] input, T[] output, T[] symbol, Team team, FilterMemory<T>? memory = null)
    {
        LineGrid.Require(input, grid.Size);
        LineGrid.Require(output, grid.Size);
        LineGrid.Require(symbol, symbolLength);
        if (memory is { } used) LineGrid.Require(used.Share, symbolLength);
        OrthogonalPass<T>.Forward(leadingPasses, input, output, team);
        rowPass.Filter(leadingPasses.Length == 0 ? input : output, output, symbol, symbolGroups, memory, team);
        OrthogonalPass<T>.Inverse(leadingPasses, output, output, team);
    }

    /// <summary>Sets the memory to zero.</summary>
    public void Forget() => rowPass.Forget();
}
