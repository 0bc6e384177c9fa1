using System.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Matrices;

/// <summary>
/// A matrix A laid out for repeated products. Vectors may be longer than needed; the excess is left alone. Products
/// allocate nothing and give the same bits on any team. They keep their operands in the kernel, so a kernel runs one
/// product at a time, whereas <see cref="RowDot"/> and <see cref="AddRow"/> may run on many threads.
/// </summary>
internal abstract class MatrixKernel<T>(int rows, int columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>The size of the layout that products read.</summary>
    public abstract long Bytes { get; }

    /// <summary>That, and whatever else the kernel keeps for itself.</summary>
    public virtual long HeldBytes => Bytes;

    /// <summary>Any of the products below.</summary>
    public void Apply(T[] input, T[] output, Use use, Team team)
    {
        if (use.Has(Use.Absolute)) AbsoluteProduct((double[])(object)input, (double[])(object)output, use.Has(Use.Transposed));
        else if (use == Use.Transposed) MultiplyTransposed(input, output, team);
        else Multiply(input, output, team);
    }

    /// <summary>y = Ax.</summary>
    public abstract void Multiply(T[] x, T[] y, Team team);

    /// <summary>x = Aᵀy.</summary>
    public abstract void MultiplyTransposed(T[] y, T[] x, Team team);

    /// <summary>The dot product of a row and x.</summary>
    public abstract T RowDot(int row, T[] x);

    /// <summary>x += scale·row.</summary>
    public abstract void AddRow(int row, T scale, T[] x);

    /// <summary>y = |A|x, or y = |A|ᵀx when transposed: x is the input either way.</summary>
    public abstract void AbsoluteProduct(double[] x, double[] y, bool transposed);

    /// <summary>Calls <see cref="Links.Pass"/> for every entry that is not zero.</summary>
    public abstract void Link(int[] inputs, int[] outputs, bool transposed, Links links);

    public abstract double[] SquaredRowNorms();

    public abstract double[] SquaredColumnNorms();

    /// <summary>
    /// The units of each colour, such that no two of a colour share a non-zero column. Unit u is the rows
    /// u, u + Rows/groupSize, u + 2·Rows/groupSize and so on.
    /// </summary>
    public abstract int[][] ColourRows(int groupSize);

    /// <summary>AAᵀ when outer, otherwise AᵀA, dense and row-major.</summary>
    public abstract double[] Gram(bool outer);

    /// <summary>Guards the loops that run without bounds checks.</summary>
    protected void CheckLengths(T[] x, T[] y)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(x.Length, Columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(y.Length, Rows);
    }

    protected int CountUnits(int groupSize) => groupSize > 0 && Rows % groupSize == 0
        ? Rows / groupSize
        : throw new ArgumentException($"{Rows} rows do not divide into groups of {groupSize}.", nameof(groupSize));
}
