using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Written;

/// <summary>A matrix whose entries are at hand, for the methods that pick rows and columns from it or factor it.</summary>
internal abstract class WrittenMatrix(int rows, int columns)
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>The <see cref="Costs"/> of one product.</summary>
    public abstract double PassCost { get; }

    /// <summary>Those of <see cref="Gram"/>.</summary>
    public abstract double GramCost { get; }

    /// <summary>The entries that it stores.</summary>
    public abstract double Entries { get; }

    /// <summary>The memory that it adds to that of the operators, which is none if it reads the entries of one.</summary>
    public double OwnBytes { get; init; }

    public double[] SquaredRowNorms => field ??= Kernel.SquaredRowNorms();

    public double[] SquaredColumnNorms => field ??= Kernel.SquaredColumnNorms();

    public Ruiz Scales => field ??= Ruiz.Of(this);

    protected abstract MatrixKernel<double> Kernel { get; }

    /// <summary>Overwrites the output with Ax, Aᵀx, or the same for |A|.</summary>
    public abstract void Apply(double[] input, double[] output, Use use, Team team);

    public abstract double Dot(int row, double[] x);

    /// <summary>x += scale · row.</summary>
    public abstract void AddRow(int row, double scale, double[] x);

    /// <summary>Some rows, with each column multiplied by its scale. It may take the memory of an earlier pick.</summary>
    public abstract WrittenMatrix PickRows(int[] rows, double[] scales, WrittenMatrix? spare);

    /// <summary>The same for the transpose.</summary>
    public abstract WrittenMatrix PickColumns(int[] columns, double[] scales, WrittenMatrix? spare, Team team);

    /// <summary>The memory of a pick of so many lines, with what picking keeps.</summary>
    public abstract double BytesToPick(double lines, bool areRows);

    /// <summary>AAᵀ, dense and row-major.</summary>
    public abstract double[] Gram(Team team);

    /// <summary>The largest size in each row and each column, once both are scaled.</summary>
    public abstract void FindLargest(double[] rowScales, double[] columnScales, double[] ofRows, double[] ofColumns);

    public abstract SparseMatrix ToSparse();
}
