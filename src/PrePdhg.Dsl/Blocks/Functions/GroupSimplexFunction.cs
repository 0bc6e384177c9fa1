using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Functions;

/// <summary>A simplex for each group along the first axis, of any length.</summary>
internal sealed class GroupSimplexFunction<T> : BoundedSetFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int labels;
    private readonly int groups;
    private readonly OperatorSet<T> operators;
    private readonly ParallelRange vectors;
    private T[] from = [];
    private T[] to = [];
    private Vector<T> allowedMiss;

    public GroupSimplexFunction(FunctionData<T> data)
        : base(data.Epsilon)
    {
        labels = data.GroupSize;
        groups = data.Count / labels;
        operators = data.Operators;
        vectors = new ParallelRange(ProjectVectors);
    }

    public override Typical Typical => new(0.5, 0, 0);

    protected override void Prox(T[] y, T[] result, double step) => Project(y, result, miss: -1);

    // A second projection would move a point by its rounding, and a measurement would take that for a miss.
    protected override void ProjectOnDomain(T[] y, T[] result) => Project(y, result, miss: 4 * labels * Precision.Of<T>().Epsilon);

    protected override double Support(T[] u)
    {
        double sum = 0;
        for (int first = 0; first < groups; first += Vector<T>.Count)
        {
            Vector<T> top = Load(u, 0, first);
            for (int label = 1; label < labels; label++) top = Vector.Max(top, Load(u, label, first));
            for (int lane = 0; lane < Vector<T>.Count; lane++) sum += double.CreateTruncating(top[lane]);
        }

        return sum;
    }

    private void Project(T[] y, T[] result, double miss)
    {
        (from, to) = (y, result);
        allowedMiss = new Vector<T>(T.CreateTruncating(miss));
        vectors.Run(((groups - 1) / Vector<T>.Count) + 1, 8L * labels * Vector<T>.Count, operators.Team);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ProjectVectors(int start, int stop, int thread)
    {
        for (int first = start * Vector<T>.Count; first < stop * Vector<T>.Count; first += Vector<T>.Count)
        {
            Vector<T> top = Load(from, 0, first);
            (Vector<T> least, Vector<T> sum) = (top, top);
            for (int label = 1; label < labels; label++)
            {
                Vector<T> entry = Load(from, label, first);
                (top, least, sum) = (Vector.MaxNative(top, entry), Vector.MinNative(least, entry), sum + entry);
            }

            Vector<T> stays =
                Vector.GreaterThanOrEqual(least, Vector<T>.Zero) & Vector.LessThanOrEqual(Vector.Abs(sum - Vector<T>.One), allowedMiss);
            Vector<T> threshold = ThresholdBelow(top, first);
            for (int label = 0; label < labels; label++)
            {
                Vector<T> entry = Load(from, label, first);
                Store(Vector.ConditionalSelect(stays, entry, Vector.Max(entry - top - threshold, Vector<T>.Zero)), label, first);
            }
        }
    }

    // Michelot's iteration: each threshold is a lower bound, and it is exact once no further entry drops out.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<T> ThresholdBelow(Vector<T> top, int first)
    {
        Vector<T> threshold = -Vector<T>.One;
        for (int round = 0; round < labels; round++)
        {
            (Vector<T> sum, Vector<T> count) = (-Vector<T>.One, Vector<T>.Zero);
            for (int label = 0; label < labels; label++)
            {
                Vector<T> below = Load(from, label, first) - top;
                Vector<T> isKept = Vector.GreaterThan(below, threshold);
                (sum, count) = (sum + (isKept & below), count + (isKept & Vector<T>.One));
            }

            Vector<T> next = Vector.MaxNative(threshold, sum / count);
            if (next == threshold) break;
            threshold = next;
        }

        return threshold;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<T> Load(T[] array, int label, int first) =>
        first + Vector<T>.Count <= groups
            ? new Vector<T>(array, (label * groups) + first)
            : Padded(array.AsSpan((label * groups) + first, groups - first));

    private static Vector<T> Padded(ReadOnlySpan<T> few)
    {
        Span<T> lanes = stackalloc T[Vector<T>.Count];
        lanes.Clear();
        few.CopyTo(lanes);
        return new Vector<T>(lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(Vector<T> values, int label, int first)
    {
        if (first + Vector<T>.Count <= groups) values.CopyTo(to, (label * groups) + first);
        else for (int lane = 0; first + lane < groups; lane++) to[(label * groups) + first + lane] = values[lane];
    }
}

internal sealed class GroupSimplexHalf : GroupSimplexBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int labels = data.Atom.Node[0].Integer;
        if (labels == 0 || labels == data.GroupSize) return new GroupSimplexFunction<T>(data);
        throw new ArgumentException($"GroupSimplex has {labels} labels, but gets an array of shape {Text.Of(data.Shape)}.");
    }
}
