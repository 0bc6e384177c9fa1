using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Tests.Matrices;

/// <summary>A seeded random matrix, held as a plain array beside naive versions of the products.</summary>
internal sealed class Sample
{
    private readonly Random random;

    /// <summary>Some rows and columns are empty, and about half of a row's entries share one value.</summary>
    public Sample(int rows, int columns, double density, bool signed = true)
    {
        (Rows, Columns, Entries) = (rows, columns, new double[rows * columns]);
        random = new Random(rows * 31 + columns);
        List<int> rowIndices = [], columnIndices = [];
        List<double> values = [];
        for (int row = 0; row < rows; row++)
        {
            double common = random.NextDouble();
            for (int column = 0; column < columns; column++)
            {
                if (row % 7 == 3 || column % 11 == 5 || random.NextDouble() >= density) continue;
                rowIndices.Add(row);
                columnIndices.Add(column);
                values.Add(Entries[row * columns + column] = random.Next(2) == 0 ? common : random.NextDouble() - (signed ? 0.5 : 0));
            }
        }

        Sparse = SparseMatrix.FromTriplets(rows, columns, [.. rowIndices], [.. columnIndices], [.. values]);
    }

    public int Rows { get; }

    public int Columns { get; }

    public double[] Entries { get; }

    public SparseMatrix Sparse { get; }

    public double this[int row, int column] => Entries[row * Columns + column];

    public static void AssertClose<T>(double[] expected, T[] actual, double tolerance)
        where T : INumber<T>
    {
        for (int i = 0; i < expected.Length; i++)
        {
            Assert.Equal(
                expected[i], double.CreateChecked(actual[i]), double.IsNaN(expected[i]) ? 0 : tolerance * (1 + Math.Abs(expected[i])));
        }
    }

    public MatrixKernel<T>[] Kernels<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => [new DenseKernel<T>(Entries, Rows, Columns), new SparseKernel<T>(Sparse)];

    public T[] Vector<T>(int length)
        where T : INumber<T> => [.. Enumerable.Range(0, length).Select(_ => T.CreateChecked(random.NextDouble() - 0.5))];

    public double[] Product<T>(T[] input, bool transposed, Func<double, double> map = null)
        where T : INumber<T>
    {
        double[] output = new double[transposed ? Columns : Rows];
        for (int row = 0; row < Rows; row++)
        {
            for (int column = 0; column < Columns; column++)
            {
                double entry = map?.Invoke(this[row, column]) ?? this[row, column];
                output[transposed ? column : row] += entry * double.CreateChecked(input[transposed ? row : column]);
            }
        }

        return output;
    }
}
