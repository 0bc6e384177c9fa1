using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>A dense matrix along one axis: a product of matrices for each item, or one for all if the axis is the last.</summary>
internal sealed class DenseAxisOperator<T> : AxisOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A thread takes the result in blocks of this size.
    private const int BlockRows = 64;
    private const int BlockColumns = 32;

    private readonly T[] entries;
    private readonly ParallelRange blocks;
    private readonly ParallelRange lines;
    private Product product;

    /// <param name="inputShape">What it takes.</param>
    /// <param name="outputShape">What it gives.</param>
    /// <param name="axis">The axis, in the input.</param>
    /// <param name="entries">The matrix, row by row.</param>
    public DenseAxisOperator(int[] inputShape, int[] outputShape, int axis, T[] entries)
        : base(inputShape, outputShape, axis)
    {
        this.entries = entries;
        blocks = new ParallelRange(WriteBlocks);
        lines = new ParallelRange(WriteDots);
    }

    public override double Bytes => (Stride == 1 ? 2.0 : 1) * entries.Length * Unsafe.SizeOf<T>();

    public override double MostEntries => (double)Rows * Length;

    private T[] Transpose => field ??= Each.Of(entries.Length, place => entries[(place % NewLength * Length) + (place / NewLength)]);

    private T[] Sizes => field ??= Array.ConvertAll(entries, T.Abs);

    private T[] SizesOfTranspose => field ??= Array.ConvertAll(Transpose, T.Abs);

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        bool isTransposed = use.Has(Use.Transposed);
        (int takes, int gives) = isTransposed ? (NewLength, Length) : (Length, NewLength);
        if (Stride > 1)
        {
            Strided<T> matrix = new(MatrixFor(use & Use.Absolute), 0, isTransposed ? 1 : Length, isTransposed ? Length : 1);
            product = new Product(matrix, new(input, 0, Stride), new(output, 0, Stride), gives, takes, Stride);
            blocks.Run(Items * product.Blocks, (long)takes * Math.Min(gives, BlockRows) * Math.Min(Stride, BlockColumns) / 4, team);
        }
        else if (gives < MatrixProduct<T>.TileColumns)
        {
            product = new Product(new(input, 0, takes), new(MatrixFor(use), 0, takes), new(output, 0, gives), Items, takes, gives);
            lines.Run(Items, (long)takes * gives, team);
        }
        else
        {
            Strided<T> matrix = new(MatrixFor(use ^ Use.Transposed), 0, gives);
            product = new Product(new(input, 0, takes), matrix, new(output, 0, gives), Items, takes, gives);
            blocks.Run(product.Blocks, (long)takes * Math.Min(Items, BlockRows) * BlockColumns / 4, team);
        }

        product = default;
    }

    protected override (int Column, double Value)[] EntriesOf(int row) =>
        Array.FindAll(Each.Of(Length, k => (Column: k, Value: double.CreateTruncating(entries[(row * Length) + k]))), e => e.Value != 0);

    private T[] MatrixFor(Use use) => use switch
    {
        Use.Forward => entries,
        Use.Transposed => Transpose,
        Use.Absolute => Sizes,
        _ => SizesOfTranspose,
    };

    private void WriteBlocks(int start, int stop, int thread)
    {
        for (int piece = start; piece < stop; piece++)
        {
            (int item, int block) = Math.DivRem(piece, product.Blocks);
            (int down, int across) = Math.DivRem(block, product.BlocksAcross);
            MatrixProduct<T>.Write(
                product.A,
                product.B with { Start = item * product.Depth * product.Width },
                product.C with { Start = item * product.Height * product.Width },
                product.Depth,
                (down * BlockRows, Math.Min((down + 1) * BlockRows, product.Height)),
                (across * BlockColumns, Math.Min((across + 1) * BlockColumns, product.Width)));
        }
    }

    // Here B is held by its columns.
    private void WriteDots(int start, int stop, int thread)
    {
        for (int i = start; i < stop; i++)
        {
            ReadOnlySpan<T> line = product.A.Entries.AsSpan(i * product.Depth, product.Depth);
            for (int j = 0; j < product.Width; j++)
            {
                product.C[i, j] = T.CreateTruncating(Sums.Dot(line, product.B.Entries.AsSpan(j * product.Depth, product.Depth)));
            }
        }
    }

    /// <summary>C = AB, for the first item.</summary>
    private readonly record struct Product(Strided<T> A, Strided<T> B, Strided<T> C, int Height, int Depth, int Width)
    {
        public int BlocksAcross => (Width + BlockColumns - 1) / BlockColumns;

        public int Blocks => (Height + BlockRows - 1) / BlockRows * BlocksAcross;
    }
}
