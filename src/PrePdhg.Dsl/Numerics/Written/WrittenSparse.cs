using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Written;

/// <summary>A sparse matrix on its own arrays. The few products that it is wanted for would not repay packing it.</summary>
internal sealed class WrittenSparse(SparseMatrix matrix) : WrittenMatrix(matrix.Rows, matrix.Columns)
{
    /// <summary>A value and its index.</summary>
    public const int EntryBytes = sizeof(double) + sizeof(int);

    private const int EntriesWorthAPiece = 50_000;

    private const int MostPieces = 4;

    private readonly int[] starts = matrix.RowStarts;
    private readonly int[] indices = matrix.ColumnIndices;
    private readonly double[] values = matrix.Values;
    private double[][] partialSums = [];
    private SparseColumns? known;

    public override double PassCost => matrix.EntryCount + (Costs.Line * Rows);

    public override double GramCost
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            var counts = new int[Columns];
            double pairs = 0;
            foreach (int column in indices.AsSpan(0, matrix.EntryCount)) pairs += ++counts[column];
            return (3 * pairs) + (12 * (PassCost + Columns)) + (6.0 * Rows * Rows);
        }
    }

    public override double Entries => matrix.EntryCount;

    protected override MatrixKernel<double> Kernel { get; } = new SparseKernel<double>(matrix);

    private int Pieces => (int)Math.Clamp(matrix.EntryCount / Math.Max(EntriesWorthAPiece, 4L * Columns), 1, MostPieces);

    public override void Apply(double[] input, double[] output, Use use, Team team)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(input.Length, use.Has(Use.Transposed) ? Rows : Columns);
        if (use.Has(Use.Absolute))
        {
            SparseRows<double>.AbsoluteProduct(matrix, input, output, use.Has(Use.Transposed));
            return;
        }

        // The pieces do not depend on the team, so neither do the sums.
        bool isTransposed = use == Use.Transposed;
        if (isTransposed && partialSums.Length == 0) partialSums = Each.Of(Pieces, piece => new double[piece == 0 ? 0 : Columns]);
        var pieces = new ParallelRange((first, end, _) =>
        {
            for (int piece = first; piece < end; piece++)
            {
                ApplyPiece(piece, input, isTransposed && piece > 0 ? partialSums[piece] : output, isTransposed);
            }
        });
        pieces.Run(Pieces, matrix.EntryCount, team);
        for (int piece = 1; piece < Pieces && isTransposed; piece++) DenseRows<double>.Add(partialSums[piece], 1, output);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Dot(int row, double[] x)
    {
        ref double first = ref Start(x);
        ReadOnlySpan<int> columns = indices.AsSpan(starts[row]..starts[row + 1]);
        ref double entry = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), starts[row]);
        (double even, double odd) = (0, 0);
        int e = 0;
        for (; e < columns.Length - 1; e += 2)
        {
            even += Unsafe.Add(ref entry, e) * Unsafe.Add(ref first, columns[e]);
            odd += Unsafe.Add(ref entry, e + 1) * Unsafe.Add(ref first, columns[e + 1]);
        }

        return even + odd + (e < columns.Length ? Unsafe.Add(ref entry, e) * Unsafe.Add(ref first, columns[e]) : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddRow(int row, double scale, double[] x)
    {
        ref double first = ref Start(x);
        ReadOnlySpan<int> columns = indices.AsSpan(starts[row]..starts[row + 1]);
        ref double entry = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), starts[row]);
        for (int e = 0; e < columns.Length; e++) Unsafe.Add(ref first, columns[e]) += scale * Unsafe.Add(ref entry, e);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override WrittenMatrix PickRows(int[] rows, double[] scales, WrittenMatrix? spare)
    {
        var pickedStarts = new int[rows.Length + 1];
        for (int k = 0; k < rows.Length; k++) pickedStarts[k + 1] = pickedStarts[k] + starts[rows[k] + 1] - starts[rows[k]];
        WrittenSparse picked = Room(Columns, pickedStarts, spare);
        for (int k = 0; k < rows.Length; k++) picked.Fill(k, matrix.ColumnsOf(rows[k]), matrix.ValuesOf(rows[k]), scales);
        return picked;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override WrittenMatrix PickColumns(int[] columns, double[] scales, WrittenMatrix? spare, Team team)
    {
        known ??= new SparseColumns(matrix, Pieces, team);
        known.Fetch(columns, team);
        var pickedStarts = new int[columns.Length + 1];
        for (int k = 0; k < columns.Length; k++) pickedStarts[k + 1] = pickedStarts[k] + known.CountOf(columns[k]);
        WrittenSparse picked = Room(Rows, pickedStarts, spare);
        for (int k = 0; k < columns.Length; k++) picked.Fill(k, known.RowsOf(columns[k]), known.ValuesOf(columns[k]), scales);
        return picked;
    }

    // A pick has room for all entries, and so have the columns that are known.
    public override double BytesToPick(double lines, bool areRows) =>
        (EntryBytes * Entries) + (areRows ? 0 : (EntryBytes * Entries) + (sizeof(int) * (Pieces + 1.0) * Columns));

    public override double[] Gram(Team team) => Kernel.Gram(outer: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void FindLargest(double[] rowScales, double[] columnScales, double[] ofRows, double[] ofColumns)
    {
        Array.Clear(ofColumns);
        for (int i = 0; i < Rows; i++)
        {
            double largest = 0;
            for (int e = starts[i]; e < starts[i + 1]; e++)
            {
                int j = indices[e];
                double size = Math.Abs(values[e]) * rowScales[i] * columnScales[j];
                largest = double.MaxNative(largest, size);
                ofColumns[j] = double.MaxNative(ofColumns[j], size);
            }

            ofRows[i] = largest;
        }
    }

    public override SparseMatrix ToSparse() => matrix;

    public bool IsSameAs(WrittenSparse other) =>
        Columns == other.Columns
        && starts.SequenceEqual(other.starts)
        && indices.AsSpan(0, matrix.EntryCount).SequenceEqual(other.indices.AsSpan(0, matrix.EntryCount))
        && values.AsSpan(0, matrix.EntryCount).SequenceEqual(other.values.AsSpan(0, matrix.EntryCount));

    // With this one check, the loops over a row need none.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Start(double[] x) => ref MemoryMarshal.GetReference(x.AsSpan(0, Columns));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyPiece(int piece, double[] input, double[] output, bool isTransposed)
    {
        int end = (int)((long)Rows * (piece + 1) / Pieces);
        if (isTransposed) Array.Clear(output, 0, Columns);
        for (int row = (int)((long)Rows * piece / Pieces); row < end; row++)
        {
            if (!isTransposed) output[row] = Dot(row, input);
            else if (input[row] != 0) AddRow(row, input[row], output);
        }
    }

    // A pick that has outgrown one will grow again, so it takes room for all. Pages that are never touched cost nothing.
    private WrittenSparse Room(int length, int[] pickedStarts, WrittenMatrix? spare)
    {
        WrittenSparse? old = spare is WrittenSparse sparse && sparse.values.Length >= pickedStarts[^1] ? sparse : null;
        int room = spare is null ? pickedStarts[^1] : matrix.EntryCount;
        int[] pickedIndices = old?.indices ?? GC.AllocateUninitializedArray<int>(room);
        double[] pickedValues = old?.values ?? GC.AllocateUninitializedArray<double>(room);
        return new WrittenSparse(new SparseMatrix(length, pickedStarts, pickedIndices, pickedValues));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill(int row, ReadOnlySpan<int> places, ReadOnlySpan<double> entries, double[] scales)
    {
        Span<int> ownPlaces = indices.AsSpan(starts[row], places.Length);
        Span<double> ownEntries = values.AsSpan(starts[row], places.Length);
        for (int e = 0; e < places.Length; e++)
        {
            ownPlaces[e] = places[e];
            ownEntries[e] = scales[places[e]] * entries[e];
        }
    }
}
