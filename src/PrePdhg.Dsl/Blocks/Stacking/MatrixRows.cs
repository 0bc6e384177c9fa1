using System.Runtime.CompilerServices;
using PrePdhg.Distributed;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Stacking;

/// <summary>K written out, for a problem that is small enough to be factored. Its sums carry twice the precision.</summary>
internal sealed class MatrixRows : RowSystem
{
    private const int MostColumns = 512;
    private const double MostEntries = 4e6;
    private const double AffordableFactor = 1e8;

    /// <summary>The relative error of an entry that was itself computed.</summary>
    private const double EntryError = 2 * Epsilon;

    private readonly SparseMatrix transposed;
    private readonly double[] entryErrors;
    private double? conditioning;

    /// <param name="columns">How many entries the variables have.</param>
    /// <param name="maps">The operators below the identity, and whether their entries come out of a product unrounded.</param>
    /// <param name="team">For those products.</param>
    public MatrixRows(int columns, (FlatOperator<double> Map, bool IsExact)[] maps, Team team)
        : base(columns + maps.Sum(each => each.Map.Rows), columns, AllReduce.Alone)
    {
        transposed = Transposed(Array.ConvertAll(maps, each => each.Map), team);
        Matrix = transposed.Transpose();
        entryErrors = [.. new double[columns], .. maps.SelectMany(each => Enumerable.Repeat(each.IsExact ? 0 : EntryError, each.Map.Rows))];
        for (int row = columns; row < Rows; row++)
        {
            // Both entries of a difference round alike.
            if (Matrix.ValuesOf(row) is [var a, var b] && a == -b) entryErrors[row] = 0;
        }

        Units = Units.FromEntries(Matrix);
    }

    public SparseMatrix Matrix { get; }

    public override Units Units { get; }

    /// <summary>About how many times further x can move than Kx shows. It is 1 where a factorisation to find out would be dear.</summary>
    public double Conditioning =>
        conditioning ??= WeightedFactor.Cost(Rows - Columns, Columns) > AffordableFactor ? 1 : WeightedFactor.ConditioningOf(this);

    public static bool Fits(double rows, int columns) => columns <= MostColumns && rows * columns <= MostEntries;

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

    private SparseMatrix Transposed(FlatOperator<double>[] maps, Team team)
    {
        List<int> starts = [0];
        List<int> rows = [];
        List<double> values = [];
        var unit = new double[Columns];
        double[][] images = Array.ConvertAll(maps, map => new double[map.Rows]);
        for (int column = 0; column < Columns; column++)
        {
            StopScope.Poll();
            rows.Add(column);
            values.Add(1);
            unit[column] = 1;
            int first = Columns;
            foreach ((FlatOperator<double> map, double[] image) in maps.Zip(images))
            {
                map.Apply(unit, image, Use.Forward, team);

                // A fast transform leaves rounding where an entry is zero.
                bool isTransform = map.Traits is { HasEntries: false, GridRank: >= 0 };
                double noise = isTransform ? EntryError * image.Max(Math.Abs) : 0;
                for (int row = 0; row < image.Length; row++)
                {
                    if (Math.Abs(image[row]) <= noise) continue;
                    rows.Add(first + row);
                    values.Add(image[row]);
                }

                first += image.Length;
            }

            unit[column] = 0;
            starts.Add(rows.Count);
        }

        return new SparseMatrix(Rows, [.. starts], [.. rows], [.. values]);
    }
}
