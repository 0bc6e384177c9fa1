using System.Runtime.CompilerServices;
using PrePdhg.Distributed;
using PrePdhg.Numerics;

namespace PrePdhg.Blocks.Stacking;

/// <summary>K written out as a sparse matrix. Its sums carry twice the precision.</summary>
internal sealed class MatrixRows : RowSystem
{
    private const int MostColumns = 512;
    private const double MostEntries = 4e6;

    private readonly SparseMatrix transposed;
    private readonly double[] entryErrors;
    private FactorPlan? plan;
    private double refusedCost;

    /// <param name="columns">How many entries the variables have.</param>
    /// <param name="blocks">The matrices below the identity, and whether their entries are the operators' own, unrounded.</param>
    public MatrixRows(int columns, (SparseMatrix Matrix, bool IsExact)[] blocks)
        : base(columns + blocks.Sum(block => block.Matrix.Rows), columns, AllReduce.Alone)
    {
        Matrix = BelowIdentity(Array.ConvertAll(blocks, block => block.Matrix));
        transposed = Matrix.Transpose();
        static double ErrorOf(bool isExact) => isExact ? 0 : EntryReader.EntryError;
        entryErrors = [.. new double[columns], .. blocks.SelectMany(block => Enumerable.Repeat(ErrorOf(block.IsExact), block.Matrix.Rows))];
        for (int row = columns; row < Rows; row++)
        {
            // Both entries of a difference round alike.
            if (Matrix.ValuesOf(row) is [var a, var b] && a == -b) entryErrors[row] = 0;
        }
    }

    public SparseMatrix Matrix { get; }

    public override Units Units => field ??= Units.FromEntries(Matrix);

    /// <summary>Whether a K of this shape is cheap to write out and to factor, whatever its operators and even if it is dense.</summary>
    public static bool Fits(double rows, int columns) => columns <= MostColumns && rows * columns <= MostEntries;

    public bool IsWithin(FactorLimits limits) => Fits(Rows, Columns) || (Columns <= limits.Columns && Matrix.EntryCount <= limits.Entries);

    /// <summary>The plan of a factorisation that takes at most so many multiplications, if there is one.</summary>
    public FactorPlan? PlanWithin(double cost)
    {
        if (plan is null && cost > refusedCost) (plan, refusedCost) = (FactorPlan.TryCreate(Matrix, cost), cost);
        return plan?.Cost <= cost ? plan : null;
    }

    public override void Apply(double[] x, double[] y)
    {
        for (int row = 0; row < Rows; row++) y[row] = Dot(Matrix, row, x).High;
    }

    public override void Apply(double[] x, Image image)
    {
        RowSizes(x, image.Error);
        for (int row = 0; row < Rows; row++)
        {
            (image.High[row], image.Low[row]) = Dot(Matrix, row, x);
            image.Error[row] *= entryErrors[row];
        }
    }

    public override void ApplyTransposed(double[] w, double[] x)
    {
        for (int column = 0; column < Columns; column++) x[column] = Dot(transposed, column, w).High;
    }

    public override void RowSizes(double[] x, double[] sizes) => AbsoluteProduct(Matrix, x, sizes);

    public override void ColumnSizes(double[] w, double[] sizes) => AbsoluteProduct(transposed, w, sizes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double High, double Low) Dot(SparseMatrix matrix, int row, double[] x)
    {
        double sum = 0;
        double lost = 0;
        for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
        {
            double entry = matrix.Values[k];
            double factor = x[matrix.ColumnIndices[k]];
            double product = entry * factor;
            (sum, double rounding) = CarefulSum.TwoSum(sum, product);
            lost += rounding + Math.FusedMultiplyAdd(entry, factor, -product);
        }

        return CarefulSum.TwoSum(sum, lost);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AbsoluteProduct(SparseMatrix matrix, double[] x, double[] sizes)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            double sum = 0;
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
            {
                sum += Math.Abs(matrix.Values[k] * x[matrix.ColumnIndices[k]]);
            }

            sizes[row] = sum;
        }
    }

    private SparseMatrix BelowIdentity(SparseMatrix[] blocks)
    {
        var starts = new int[Rows + 1];
        var indices = new int[Columns + blocks.Sum(block => block.EntryCount)];
        var values = new double[indices.Length];
        for (int j = 0; j < Columns; j++) (starts[j + 1], indices[j], values[j]) = (j + 1, j, 1);

        int firstRow = Columns;
        foreach (SparseMatrix block in blocks)
        {
            int first = starts[firstRow];
            Array.Copy(block.ColumnIndices, 0, indices, first, block.EntryCount);
            Array.Copy(block.Values, 0, values, first, block.EntryCount);
            for (int row = 1; row <= block.Rows; row++) starts[firstRow + row] = first + block.RowStarts[row];
            firstRow += block.Rows;
        }

        return new SparseMatrix(Columns, starts, indices, values);
    }
}
