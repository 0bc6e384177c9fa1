using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Convolutions;

/// <summary>
/// A convolution without transforms. For each row and separable term it mixes rows into a line, and then filters along that line.
/// </summary>
internal sealed unsafe class DirectConvolution<T> : ConvolutionOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Filter[] forward;
    private readonly Filter[] backward;
    private readonly int[] sources;
    private readonly int before;
    private readonly int inputWidth;
    private readonly int outputWidth;
    private readonly ThreadScratch<T> scratch = new();
    private readonly ParallelRange forwardRows;
    private readonly ParallelRange backwardRows;
    private T* from;
    private T* to;

    public DirectConvolution(int[] shape, ConvolutionKernel kernel, SeparableTerm[] terms)
        : base(shape, kernel)
    {
        int[] leading = shape[^kernel.Rank..^1];
        int[][] leadingSources = Each.Of(leading.Length, axis => kernel.Sources(axis, leading[axis]));
        forward = new Filter[terms.Length];
        backward = new Filter[terms.Length];
        foreach ((int index, SeparableTerm term) in terms.Index())
        {
            SparseMatrix mixture = RowMixture.Of(leading, leadingSources, kernel.Lengths[..^1], term.Column);
            forward[index] = new Filter(mixture, term.Row);
            backward[index] = new Filter(mixture.Transpose(), [.. Enumerable.Reverse(term.Row)]);
        }

        inputWidth = shape[^1];
        outputWidth = OutputShape[^1];
        sources = kernel.Sources(kernel.Rank - 1, inputWidth);
        before = kernel.Before(kernel.Rank - 1);
        forwardRows = new ParallelRange(Convolve);
        backwardRows = new ParallelRange(Correlate);
    }

    public override double Bytes => LineEntries * sizeof(T);

    private int Overhang => sources.Length - outputWidth;

    // The adjoint needs a line with an overhang on both sides, and the extended row that it gives.
    private long LineEntries => (2L * sources.Length) + Overhang;

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        bool isTransposed = use.Has(Use.Transposed);
        LineGrid.Require(input, isTransposed ? Rows : Columns);
        LineGrid.Require(output, CountOut(use));
        int rows = isTransposed ? Columns / inputWidth : Rows / outputWidth;
        scratch.Reserve(rows == 1 ? 1 : team.Size, LineEntries);
        fixed (T* source = input, target = output)
        {
            from = source;
            to = target;
            (isTransposed ? backwardRows : forwardRows).Run(rows, inputWidth, team);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convolve(int start, int stop, int thread)
    {
        T* line = scratch[thread];
        T* inside = line + before;
        for (int row = start; row < stop; row++)
        {
            for (int term = 0; term < forward.Length; term++)
            {
                forward[term].Mix(from, row, inputWidth, inside);
                for (int place = NextOutside(-1); place < sources.Length; place = NextOutside(place))
                {
                    line[place] = sources[place] == EdgeIndices.None ? T.Zero : inside[sources[place]];
                }

                forward[term].Along.Sum(line, to + ((nint)row * outputWidth), outputWidth, adds: term > 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correlate(int start, int stop, int thread)
    {
        T* extended = scratch[thread];
        T* line = extended + sources.Length;
        new Span<T>(line, Overhang).Clear();
        new Span<T>(line + sources.Length, Overhang).Clear();
        for (int row = start; row < stop; row++)
        {
            for (int term = 0; term < backward.Length; term++)
            {
                backward[term].Mix(from, row, outputWidth, line + Overhang);
                backward[term].Along.Sum(line, extended, sources.Length, adds: term > 0);
            }

            var target = new Span<T>(to + ((nint)row * inputWidth), inputWidth);
            new Span<T>(extended + before, inputWidth).CopyTo(target);
            for (int place = NextOutside(-1); place < sources.Length; place = NextOutside(place))
            {
                if (sources[place] != EdgeIndices.None) target[sources[place]] += extended[place];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextOutside(int place) => place + 1 == before ? before + inputWidth : place + 1;

    /// <summary>One term in one direction, in the working precision.</summary>
    private sealed class Filter
    {
        private readonly SparseMatrix mixture;
        private readonly T[] mixtureWeights;
        private readonly int[] shifts;
        private readonly T[] shiftWeights;

        public Filter(SparseMatrix mixture, double[] row)
        {
            this.mixture = mixture;
            mixtureWeights = Array.ConvertAll(mixture.Values, T.CreateTruncating);
            shifts = [.. Enumerable.Range(0, row.Length).Where(shift => row[shift] != 0)];
            shiftWeights = Array.ConvertAll(shifts, shift => T.CreateTruncating(row[shift]));
        }

        public WeightedRuns<T> Along => new(shifts, shiftWeights, stride: 1);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Mix(T* array, int row, int width, T* line)
        {
            (int item, int inItem) = Math.DivRem(row, mixture.Rows);
            ReadOnlySpan<int> rows = mixture.ColumnsOf(inItem);
            var runs = new WeightedRuns<T>(rows, mixtureWeights.AsSpan(mixture.RowStarts[inItem], rows.Length), width);
            runs.Sum(array + ((nint)item * mixture.Columns * width), line, width, adds: false);
        }
    }
}
