using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Interpreted;

/// <summary>
/// Evaluates one stage on flat planes, an operation at a time over a batch of points. It is the plain meaning of a stage.
/// </summary>
internal sealed class Tape<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int MaxBatch = 256;

    /// <summary>Of a pointwise function's method.</summary>
    private const int MostOperands = 3;

    private readonly Stage stage;
    private readonly Grid grid;
    private readonly ArgumentValues arguments;
    private readonly Func<Plane, Memory<T>> planes;
    private readonly Expr[] nodes;
    private readonly T[][] results;
    private readonly T[][] stored;
    private readonly T[][] tallied;
    private readonly T[][][] operands;
    private readonly int[] run;
    private readonly Offset[] places;
    private readonly bool looksAround;
    private double[][]? widened;

    public Tape(Stage stage, Grid grid, ArgumentValues arguments, Func<Plane, Memory<T>> planes)
    {
        this.stage = stage;
        this.grid = grid;
        this.arguments = arguments;
        this.planes = planes;

        List<Expr> all = stage.Nodes();
        looksAround = all.Any(node => node.Reach != default) || stage.Stores.Any(store => store.Offset != default);
        run = new int[Math.Min(MaxBatch, grid.Points)];
        places = new Offset[looksAround ? run.Length : 0];

        // A uniform value is worked out in one go, so its own operands need no room.
        HashSet<Expr> needed =
        [
            .. stage.Stores.Select(store => store.Value),
            .. stage.Tallies.Select(tally => tally.Value),
            .. all.Where(node => !node.IsUniform).SelectMany(node => node.Operands),
        ];
        nodes = [.. all.Where(needed.Contains)];

        Dictionary<Expr, T[]> slots = nodes.ToDictionary(node => node, _ => new T[Batch<T>.RoomFor(run.Length)]);
        results = Array.ConvertAll(nodes, node => slots[node]);
        operands = Array.ConvertAll(nodes, node => node.IsUniform ? [] : Array.ConvertAll(node.Operands, operand => slots[operand]));
        stored = Array.ConvertAll(stage.Stores, store => slots[store.Value]);
        tallied = Array.ConvertAll(stage.Tallies, tally => slots[tally.Value]);
    }

    /// <summary>Sets the values that are the same at every point.</summary>
    public void Begin(ReadOnlySpan<double> scalars)
    {
        for (int n = 0; n < nodes.Length; n++)
        {
            if (!nodes[n].IsUniform) continue;
            double value = Uniform.Evaluate(nodes[n], scalars, Precision.Of<T>());
            Array.Fill(results[n], T.CreateTruncating(value));
        }
    }

    /// <summary>Runs the stage at every point.</summary>
    public void Run(double[] totals)
    {
        for (int first = 0; first < grid.Points; first += run.Length) Tally(RunFrom(first), totals);
    }

    /// <summary>The same for a caller that adds up the tallies itself. It gets the values of each, a batch at a time.</summary>
    public void Run(Action<Total, ReadOnlySpan<T>> add)
    {
        for (int first = 0; first < grid.Points; first += run.Length)
        {
            int count = RunFrom(first);
            for (int t = 0; t < tallied.Length; t++) add(stage.Tallies[t].Total, tallied[t].AsSpan(0, count));
        }
    }

    /// <summary>Runs the stage at these row-major points.</summary>
    public void Run(ReadOnlySpan<int> points, double[] totals)
    {
        for (int first = 0; first < points.Length; first += run.Length)
        {
            int count = Math.Min(run.Length, points.Length - first);
            RunBatch(points.Slice(first, count), isContiguous: false);
            Tally(count, totals);
        }
    }

    private static void Add(Total total, ReadOnlySpan<T> values, double[] totals)
    {
        totals[total.Id] = total.IsMaximum
            ? Math.Max(totals[total.Id], Batch<T>.Largest(values))
            : totals[total.Id] + Batch<T>.Sum(values);
    }

    private void Tally(int count, double[] totals)
    {
        for (int t = 0; t < tallied.Length; t++) Add(stage.Tallies[t].Total, tallied[t].AsSpan(0, count), totals);
    }

    // It gives how many points it took.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RunFrom(int first)
    {
        int count = Math.Min(run.Length, grid.Points - first);
        for (int p = 0; p < count; p++) run[p] = first + p;
        RunBatch(run.AsSpan(0, count), isContiguous: true);
        return count;
    }

    private void RunBatch(ReadOnlySpan<int> batch, bool isContiguous)
    {
        if (looksAround)
        {
            for (int p = 0; p < batch.Length; p++) places[p] = grid.PlaceOf(batch[p]);
        }

        for (int n = 0; n < nodes.Length; n++)
        {
            Expr node = nodes[n];
            if (node.IsUniform) continue;
            if (node.Op == Op.Load) Load(node, results[n], batch, isContiguous);
            else if (node.Op == Op.Masked) Mask(node.Reach, operands[n][0], results[n], batch.Length);
            else if (node.Op == Op.Custom) Call((CustomMethod)node.Target!, operands[n], results[n], batch.Length);
            else Batch<T>.Apply(node.Op, operands[n], results[n], batch.Length);
        }

        for (int s = 0; s < stored.Length; s++) Store(stage.Stores[s], stored[s], batch, isContiguous);
    }

    private void Load(Expr load, T[] result, ReadOnlySpan<int> batch, bool isContiguous)
    {
        Span<T> plane = planes((Plane)load.Target!).Span;
        Offset offset = load.Offset;
        bool isHere = offset == default;
        if (isHere && isContiguous)
        {
            plane.Slice(batch[0], batch.Length).CopyTo(result);
            return;
        }

        // NaN off the grid, so that a missing mask shows.
        int shift = grid.Distance(offset);
        for (int p = 0; p < batch.Length; p++)
        {
            result[p] = isHere || grid.Holds(places[p] + offset) ? plane[batch[p] + shift] : T.NaN;
        }
    }

    private void Mask(Reach reach, T[] values, T[] result, int count)
    {
        for (int p = 0; p < count; p++)
        {
            bool fits = !looksAround || (grid.Holds(places[p] + reach.Low) && grid.Holds(places[p] + reach.High));
            result[p] = fits ? values[p] : T.Zero;
        }
    }

    private void Call(CustomMethod method, T[][] values, T[] result, int count)
    {
        PointwiseCode code = arguments.Payload<PointwiseCode>(method.Function);
        if (values is double[][] inputs && result is double[] results)
        {
            code.Call(method.Name, inputs, results, count);
            return;
        }

        widened ??= Each.Of(MostOperands + 1, _ => new double[result.Length]);
        for (int k = 0; k < values.Length; k++) TensorPrimitives.ConvertTruncating<T, double>(values[k], widened[k]);
        code.Call(method.Name, widened, widened[MostOperands], count);
        TensorPrimitives.ConvertTruncating<double, T>(widened[MostOperands], result);
    }

    private void Store(Store store, T[] values, ReadOnlySpan<int> batch, bool isContiguous)
    {
        Span<T> plane = planes(store.Plane).Span;
        bool isHere = store.Offset == default;
        if (isHere && isContiguous)
        {
            values.AsSpan(0, batch.Length).CopyTo(plane[batch[0]..]);
            return;
        }

        int shift = grid.Distance(store.Offset);
        for (int p = 0; p < batch.Length; p++)
        {
            if (isHere || grid.Holds(places[p] + store.Offset)) plane[batch[p] + shift] = values[p];
        }
    }
}
