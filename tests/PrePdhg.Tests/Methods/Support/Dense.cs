using System.Numerics.Tensors;

namespace PrePdhg.Tests.Methods;

/// <summary>Plain vectors and matrices, so that a paper's formulas can be written as printed without the library's help.</summary>
internal static class Dense
{
    extension(double[] vector)
    {
        public static double[] operator +(double[] a, double[] b) => Zip(a, b, (p, q) => p + q);

        public static double[] operator -(double[] a, double[] b) => Zip(a, b, (p, q) => p - q);

        public static double[] operator -(double[] a) => -1 * a;

        public static double[] operator *(double[] a, double[] b) => Zip(a, b, (p, q) => p * q);

        public static double[] operator /(double[] a, double[] b) => Zip(a, b, (p, q) => p / q);

        public static double[] operator *(double a, double[] b) => Array.ConvertAll(b, q => a * q);

        public static double[] operator /(double a, double[] b) => Array.ConvertAll(b, q => a / q);

        public static double[] operator /(double[] a, double b) => 1 / b * a;
    }

    extension(double[,] matrix)
    {
        public int Rows => matrix.GetLength(0);

        public int Columns => matrix.GetLength(1);

        public double[,] T => Table(matrix.Columns, matrix.Rows, (i, j) => matrix[j, i]);

        public static double[] operator *(double[,] a, double[] x) => Apply(a, x);

        public static double[,] operator *(double[,] a, double[,] b) =>
            Table(a.Rows, b.Columns, (i, j) => Vector(a.Columns, k => a[i, k] * b[k, j]).Sum());

        public static double[,] operator *(double a, double[,] b) => Table(b.Rows, b.Columns, (i, j) => a * b[i, j]);

        public static double[,] operator +(double[,] a, double[,] b) => Table(a.Rows, a.Columns, (i, j) => a[i, j] + b[i, j]);
    }

    public static double[] Vector(int count, Func<int, double> entry) => [.. Enumerable.Range(0, count).Select(entry)];

    public static double[] Filled(int count, double value) => Vector(count, _ => value);

    public static double[,] Table(int rows, int columns, Func<int, int, double> entry)
    {
        var table = new double[rows, columns];
        for (int k = 0; k < rows * columns; k++) table[k / columns, k % columns] = entry(k / columns, k % columns);
        return table;
    }

    public static double[] Row(double[,] a, int i) => Vector(a.Columns, j => a[i, j]);

    public static double[,] Diagonal(double[] entries) => Table(entries.Length, entries.Length, (i, j) => i == j ? entries[i] : 0);

    public static double[,] Eye(int order) => Diagonal(Filled(order, 1));

    public static double[,] Above(double[,] top, double[,] bottom) =>
        Table(top.Rows + bottom.Rows, top.Columns, (i, j) => i < top.Rows ? top[i, j] : bottom[i - top.Rows, j]);

    public static double[,] Beside(double[,] left, double[,] right) => Above(left.T, right.T).T;

    public static double[] AbsoluteRowSums(double[,] a) => Vector(a.Rows, i => Row(a, i).Sum(Math.Abs));

    public static double Dot(double[] a, double[] b) => (a * b).Sum();

    public static double Norm(double[] a) => Math.Sqrt(Dot(a, a));

    /// <summary>Of a positive semidefinite matrix, by the power method.</summary>
    public static double LargestEigenvalue(double[,] a)
    {
        double[] x = Vector(a.Rows, i => 2 + Math.Sin(i * i));
        for (int step = 0; step < 200 && Norm(x) > 0; step++) x = a * x / Norm(x);
        return Norm(x);
    }

    /// <summary>Of a positive definite matrix, by Gauss–Jordan elimination.</summary>
    public static double[,] Inverse(double[,] a)
    {
        double[,] both = Beside(a, Eye(a.Rows));
        double[][] rows = [.. Enumerable.Range(0, a.Rows).Select(i => Row(both, i))];
        for (int pivot = 0; pivot < rows.Length; pivot++)
        {
            rows[pivot] = rows[pivot] / rows[pivot][pivot];
            for (int i = 0; i < rows.Length; i++) rows[i] = i == pivot ? rows[i] : rows[i] - (rows[i][pivot] * rows[pivot]);
        }

        return Table(a.Rows, a.Rows, (i, j) => rows[i][a.Rows + j]);
    }

    /// <summary>Forward differences down, then right, with rows of zeros at the far edges.</summary>
    public static double[,] Differences(int height, int width) => Table(2 * height * width, height * width, (row, column) =>
    {
        (int direction, int point) = Math.DivRem(row, height * width);
        bool isEdge = direction == 0 ? point / width == height - 1 : point % width == width - 1;
        return isEdge ? 0 : column == point ? -1 : column == point + (direction == 0 ? width : 1) ? 1 : 0;
    });

    /// <summary>Periodic convolution with a kernel whose origin is at half its size.</summary>
    public static double[,] Circulant(double[,] kernel, int height, int width)
    {
        var blur = new double[height * width, height * width];
        for (int point = 0; point < height * width; point++)
        {
            for (int tap = 0; tap < kernel.Length; tap++)
            {
                (int i, int j) = Math.DivRem(tap, kernel.Columns);
                blur[point, (((point / width) - i + (kernel.Rows / 2) + height) % height * width)
                    + (((point % width) - j + (kernel.Columns / 2) + width) % width)] += kernel[i, j];
            }
        }

        return blur;
    }

    public static double[] Noise(int seed, int count, double low = -1, double high = 1)
    {
        var random = new Random(seed);
        return Vector(count, _ => low + ((high - low) * random.NextDouble()));
    }

    public static double[,] NoiseMatrix(int seed, int rows, int columns, double density = 1)
    {
        (double[] values, double[] draws) = (Noise(seed, rows * columns), Noise(seed + 1000, rows * columns, 0, 1));
        return Table(rows, columns, (i, j) => draws[(i * columns) + j] <= density ? values[(i * columns) + j] : 0);
    }

    public static Tensor<double> Shaped(double[] values, params ReadOnlySpan<nint> lengths) => Tensor.Create(values, lengths);

    public static Tensor<double> Shaped(double[,] a) => Shaped([.. a.Cast<double>()], a.Rows, a.Columns);

    public static LinearOperator Operator(double[,] a) => Operators.Matrix(Shaped(a));

    public static LinearOperator SparseOperator(double[,] a)
    {
        (int Row, int Column)[] at = [.. Enumerable.Range(0, a.Length)
            .Select(k => Math.DivRem(k, a.Columns))
            .Where(entry => a[entry.Quotient, entry.Remainder] != 0)];
        return Operators.Matrix(
            SparseMatrix.FromTriplets(
                a.Rows,
                a.Columns,
                [.. at.Select(e => e.Row)],
                [.. at.Select(e => e.Column)],
                [.. at.Select(e => a[e.Row, e.Column])]));
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance = 1e-9)
    {
        double distance = Norm(expected - actual);
        Assert.True(
            distance <= tolerance * Math.Max(1, Norm(expected)),
            $"Off by {distance:G3}: expected {string.Join(' ', expected.Take(6))}, got {string.Join(' ', actual.Take(6))}.");
    }

    private static double[] Apply(double[,] a, double[] x)
    {
        if (a.Columns != x.Length) throw new ArgumentException($"The matrix has {a.Columns} columns, and the vector {x.Length} entries.");
        var image = new double[a.Rows];
        for (int i = 0; i < image.Length; i++)
        {
            for (int j = 0; j < x.Length; j++) image[i] += a[i, j] * x[j];
        }

        return image;
    }

    private static double[] Zip(double[] a, double[] b, Func<double, double, double> combine)
    {
        if (a.Length != b.Length) throw new ArgumentException($"The lengths are {a.Length} and {b.Length}.");
        var result = new double[a.Length];
        for (int i = 0; i < result.Length; i++) result[i] = combine(a[i], b[i]);
        return result;
    }
}
