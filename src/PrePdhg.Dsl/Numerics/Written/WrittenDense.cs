using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Written;

/// <summary>A dense row-major matrix.</summary>
internal sealed class WrittenDense(DenseKernel<double> kernel) : WrittenMatrix(kernel.Rows, kernel.Columns)
{
    /// <summary>Columns are picked this many rows at a time, so that whole cache lines are written.</summary>
    private const int Band = 16;

    public WrittenDense(double[] rowMajor, int rows, int columns)
        : this(new DenseKernel<double>(rowMajor, rows, columns))
    {
    }

    public override double PassCost => Costs.DenseEntry * Rows * Columns;

    public override double GramCost => (double)Rows * Rows * ((Costs.Blocked * Columns / 2) + 2);

    public override double Entries => (double)Rows * Columns;

    protected override MatrixKernel<double> Kernel => kernel;

    private double[] Values => kernel.Exact;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Row(int row) => Values.AsSpan(row * Columns, Columns);

    /// <summary>A row of a pick, which its owner may change.</summary>
    public Span<double> PickedRow(int row) => Values.AsSpan(row * Columns, Columns);

    public override void Apply(double[] input, double[] output, Use use, Team team) => kernel.Apply(input, output, use, team);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Dot(int row, double[] x) => DenseRows<double>.Dot(Row(row), x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddRow(int row, double scale, double[] x) => DenseRows<double>.Add(Row(row), scale, x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override WrittenMatrix PickRows(int[] rows, double[] scales, WrittenMatrix? spare)
    {
        double[] picked = Room(rows.Length * Columns, spare);
        for (int k = 0; k < rows.Length; k++) TensorPrimitives.Multiply(Row(rows[k]), scales, picked.AsSpan(k * Columns));
        return new WrittenDense(picked, rows.Length, Columns);
    }

    public override WrittenMatrix PickColumns(int[] columns, double[] scales, WrittenMatrix? spare, Team team)
    {
        double[] picked = Room(columns.Length * Rows, spare);
        var bands = new ParallelRange((first, end, _) => Gather(columns, scales, first * Band, Math.Min(end * Band, Rows), picked));
        bands.Run((Rows + Band - 1) / Band, (long)Band * columns.Length, team);
        return new WrittenDense(picked, columns.Length, Rows);
    }

    public override double BytesToPick(double lines, bool areRows) => sizeof(double) * lines * (areRows ? Columns : Rows);

    public override double[] Gram(Team team) => RowProducts.Gram(Values, Rows, Columns, team);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void FindLargest(double[] rowScales, double[] columnScales, double[] ofRows, double[] ofColumns)
    {
        Array.Clear(ofColumns);
        for (int i = 0; i < Rows; i++)
        {
            ReadOnlySpan<double> row = Row(i);
            double largest = 0;
            for (int j = 0; j < row.Length; j++)
            {
                double size = Math.Abs(row[j]) * rowScales[i] * columnScales[j];
                largest = double.MaxNative(largest, size);
                ofColumns[j] = double.MaxNative(ofColumns[j], size);
            }

            ofRows[i] = largest;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override SparseMatrix ToSparse()
    {
        var rows = new RowWriter(Columns);
        for (int i = 0; i < Rows; i++)
        {
            ReadOnlySpan<double> row = Row(i);
            for (int j = 0; j < row.Length; j++) rows.Add(j, row[j]);
            rows.EndRow();
        }

        return rows.ToMatrix();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int[] columns, double[] scales, int firstRow, int endRow, double[] picked)
    {
        double[] entries = Values;
        int stride = Columns;
        for (int first = firstRow; first < endRow; first += Band)
        {
            ReadOnlySpan<double> factors = scales.AsSpan(first, Math.Min(Band, endRow - first));
            for (int k = 0; k < columns.Length; k++)
            {
                Span<double> run = picked.AsSpan((k * Rows) + first, factors.Length);
                int from = (first * stride) + columns[k];
                for (int i = 0; i < factors.Length; i++, from += stride) run[i] = factors[i] * entries[from];
            }
        }
    }

    private static double[] Room(int count, WrittenMatrix? spare) =>
        spare is WrittenDense { Values: var old } && old.Length >= count ? old : LargeArrays.Uninitialized<double>(count, pinned: false);
}
