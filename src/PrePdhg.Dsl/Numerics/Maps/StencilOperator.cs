using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>A stencil applied to whole arrays, a tap and a row at a time, for where it cannot be fused.</summary>
internal sealed class StencilOperator<T> : FlatOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StencilTap[] forward, backward;
    private readonly T[] weights;
    private readonly Grid grid;
    private readonly bool isPeriodic;
    private readonly bool isGradient;
    private readonly Func<FlatOperator<T>> makeTwin;

    public StencilOperator(Stencil stencil, int[] inputShape, int[] outputShape, Func<Expr, double> evaluate)
        : base(inputShape, outputShape, new(GridRank: stencil.Rank, IsPeriodic: stencil.IsPeriodic))
    {
        forward = stencil.Taps;
        backward = stencil.Transposed().Taps;
        isPeriodic = stencil.IsPeriodic;
        isGradient = stencil is { IsGradient: true, IsTransposed: false };
        weights = Array.ConvertAll(forward, tap => T.CreateTruncating(evaluate(tap.Weight)));
        grid = Grid.Of(inputShape.AsSpan(stencil.InputAxes.Length), stencil.Rank);
        makeTwin = () => new StencilOperator<T>(stencil with { IsPeriodic = true }, inputShape, outputShape, evaluate);
    }

    public override bool IsCirculant => isPeriodic && forward.All(tap => tap.Input == 0);

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        Array.Clear(output, 0, CountOut(use));
        StencilTap[] taps = use.Has(Use.Transposed) ? backward : forward;
        for (int row = 0; row < grid.Rows; row++)
        {
            for (int k = 0; k < taps.Length; k++)
            {
                AddRow(taps[k], use.Has(Use.Absolute) ? T.Abs(weights[k]) : weights[k], row, input, output);
            }
        }
    }

    // Each direction's difference adds (2w sin(πk/2n))² at frequency k of its axis.
    public override double[]? CosineResponse(int[] lengths)
    {
        int rank = Traits.GridRank;
        if (!isGradient || isPeriodic || lengths.Length < rank) return null;

        double[] response = [0];
        foreach ((int axis, int length) in lengths.Index())
        {
            int tap = Array.FindIndex(forward, each => each.Output == axis - (lengths.Length - rank));
            double weight = tap < 0 ? 0 : double.CreateTruncating(weights[tap]);
            double[] along = Each.Of(length, k => Math.Pow(2 * weight * double.SinPi(k / (2.0 * length)), 2));
            var longer = new double[response.Length * length];
            for (int line = 0; line < response.Length; line++) TensorPrimitives.Add(along, response[line], longer.AsSpan(line * length));
            response = longer;
        }

        return response;
    }

    // The edges only drop whole rows if all taps of an output are dropped together.
    public override FlatOperator<T> PeriodicTwin() =>
        !isPeriodic && forward.GroupBy(tap => tap.Output).All(taps => taps.DistinctBy(tap => tap.Reach).Count() == 1) ? makeTwin() : this;

    public override int[] Link(int[] inputs, Use use, Links links)
    {
        int[] outputs = Unlinked(use);
        for (int row = 0; row < grid.Rows; row++)
        {
            foreach (StencilTap tap in use.Has(Use.Transposed) ? backward : forward)
            {
                (Run main, Run wrapped) = RunsOf(tap, row);
                for (int i = 0; i < main.Count; i++) links.Pass(main.To + i, main.From + i, false, inputs, outputs);
                for (int i = 0; i < wrapped.Count; i++) links.Pass(wrapped.To + i, wrapped.From + i, false, inputs, outputs);
            }
        }

        return outputs;
    }

    public SparseMatrix Entries()
    {
        List<int> rows = [];
        List<int> columns = [];
        List<double> values = [];
        for (int row = 0; row < grid.Rows; row++)
        {
            foreach ((StencilTap tap, T weight) in forward.Zip(weights))
            {
                (Run main, Run wrapped) = RunsOf(tap, row);
                foreach (Run run in (ReadOnlySpan<Run>)[main, wrapped])
                {
                    rows.AddRange(Enumerable.Range(run.To, run.Count));
                    columns.AddRange(Enumerable.Range(run.From, run.Count));
                    values.AddRange(Enumerable.Repeat(double.CreateTruncating(weight), run.Count));
                }
            }
        }

        return SparseMatrix.FromTriplets(Rows, Columns, [.. rows], [.. columns], [.. values]);
    }

    private static void Add(Run run, T weight, T[] input, T[] output)
    {
        Span<T> target = output.AsSpan(run.To, run.Count);
        if (run.Count > 0) TensorPrimitives.MultiplyAdd(input.AsSpan(run.From, run.Count), weight, target, target);
    }

    private void AddRow(StencilTap tap, T weight, int row, T[] input, T[] output)
    {
        (Run main, Run wrapped) = RunsOf(tap, row);
        Add(main, weight, input, output);
        Add(wrapped, weight, input, output);
    }

    // What one tap reads and writes in one row. The second run is the part that wraps around.
    private (Run Main, Run Wrapped) RunsOf(StencilTap tap, int row)
    {
        int y = row % grid.Y;
        int z = row / grid.Y % grid.Z;
        Reach reach = tap.Reach;
        bool fits = y + reach.Low.Y >= 0 && y + reach.High.Y < grid.Y && z + reach.Low.Z >= 0 && z + reach.High.Z < grid.Z;
        if (!isPeriodic && !fits) return default;

        int sourceRow = row + ((Offset.Modulo(z + tap.Offset.Z, grid.Z) - z) * grid.Y) + Offset.Modulo(y + tap.Offset.Y, grid.Y) - y;
        int source = (tap.Input * grid.Points) + (sourceRow * grid.X);
        int target = (tap.Output * grid.Points) + (row * grid.X);
        if (isPeriodic)
        {
            int shift = Offset.Modulo(tap.Offset.X, grid.X);
            return (new Run(source + shift, target, grid.X - shift), new Run(source, target + grid.X - shift, shift));
        }

        int count = grid.X + reach.Low.X - reach.High.X;
        return count > 0 ? (new Run(source + tap.Offset.X - reach.Low.X, target - reach.Low.X, count), default) : default;
    }

    private readonly record struct Run(int From, int To, int Count);
}
