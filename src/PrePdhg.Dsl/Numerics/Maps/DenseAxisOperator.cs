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
    // A thread takes the result in blocks of at most this size.
    private const int BlockRows = 60;
    private const int BlockColumns = 256;

    /// <summary>The transpose is stored in strips of this many columns, so that a block reads one run of memory.</summary>
    private const int Strip = 32;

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

    public override double Bytes => (Stride == 1 && NewLength >= Strip ? 2.0 : 1) * entries.Length * Unsafe.SizeOf<T>();

    public override double MostEntries => (double)Rows * Length;

    private T[] Strips => field ??= InStrips();

    private T[] Sizes => field ??= Array.ConvertAll(entries, T.Abs);

    private T[] SizesInStrips => field ??= Array.ConvertAll(Strips, T.Abs);

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        bool isTransposed = use.Has(Use.Transposed);
        T[] matrix = use.Has(Use.Absolute) ? Sizes : entries;
        (int takes, int gives) = isTransposed ? (NewLength, Length) : (Length, NewLength);
        if (Stride > 1)
        {
            Strided<T> left = new(matrix, 0, isTransposed ? 1 : Length, isTransposed ? Length : 1);
            Run(new Product(left, new(input, 0, Stride), new(output, 0, Stride), gives, takes, Stride), Items, team);
            return;
        }

        product = new Product(new(input, 0, takes), new(matrix, 0, Length), new(output, 0, gives), Items, takes, gives);
        if (isTransposed) Run(product, items: 1, team);
        else if (gives < Strip) lines.Run(Items, (long)takes * gives, team);
        else Run(product with { B = new(use.Has(Use.Absolute) ? SizesInStrips : Strips, 0, Strip), IsInStrips = true }, items: 1, team);
        product = default;
    }

    protected override (int Column, double Value)[] EntriesOf(int row) =>
        Array.FindAll(Each.Of(Length, k => (Column: k, Value: double.CreateTruncating(entries[(row * Length) + k]))), e => e.Value != 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T[] InStrips()
    {
        var strips = new T[(NewLength + Strip - 1) / Strip * Strip * Length];
        for (int row = 0, rows = NewLength; row < rows; row++)
        {
            int first = (row / Strip * Strip * Length) + (row % Strip);
            for (int k = 0; k < Length; k++) strips[first + (k * Strip)] = entries[(row * Length) + k];
        }

        return strips;
    }

    private void Run(Product work, int items, Team team)
    {
        product = work;
        blocks.Run(items * work.Blocks, (long)work.Depth * Math.Min(work.Height, BlockRows) * work.BlockWidth / 4, team);
        product = default;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteBlocks(int start, int stop, int thread)
    {
        (Strided<T> a, Strided<T> b, Strided<T> c, int height, int depth, int width) = product;
        for (int piece = start; piece < stop; piece++)
        {
            (int item, int block) = Math.DivRem(piece, product.Blocks);
            (int down, int across) = Math.DivRem(block, product.BlocksAcross);
            int first = across * product.BlockWidth;
            MatrixProduct<T>.Write(
                a,
                b with { Start = product.IsInStrips ? first * (depth - 1) : item * depth * width },
                c with { Start = item * height * width },
                depth,
                (down * BlockRows, Math.Min((down + 1) * BlockRows, height)),
                (first, Math.Min(first + product.BlockWidth, width)));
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
        public bool IsInStrips { get; init; }

        // A narrow result is still shared between two threads.
        public int BlockWidth => IsInStrips ? Strip : Math.Min((Width + 31) / 32 * 16, BlockColumns);

        public int BlocksAcross => (Width + BlockWidth - 1) / BlockWidth;

        public int Blocks => (Height + BlockRows - 1) / BlockRows * BlocksAcross;
    }
}
