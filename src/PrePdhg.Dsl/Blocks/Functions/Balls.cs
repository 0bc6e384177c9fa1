using System.Numerics;

namespace PrePdhg.Blocks.Functions;

/// <summary>The balls of a norm. Each gives two blocks: its indicator, and the dual norm, which is its support function.</summary>
internal abstract class Balls<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The entries of a point on the unit sphere, if they are all equal.</summary>
    public abstract double EvenEntry { get; }

    public abstract double Norm(T[] y);

    public abstract double DualNorm(T[] u);

    public abstract void Project(T[] y, T[] result, double radius);

    /// <summary>The projection under a penalty for each entry, if there is one.</summary>
    public virtual IUnevenProx? UnevenProjection(double radius) => null;

    /// <summary>Likewise the prox of the dual norm.</summary>
    public virtual IUnevenProx? UnevenProxOfDual() => null;
}

/// <summary>The largest Euclidean norm along the first axis; with one group, the Euclidean norm.</summary>
internal sealed class GroupBalls<T>(int count, int groupSize) : Balls<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] lengths = new double[count / groupSize];

    /// <summary>The entries of a group, of which a rank may hold only some.</summary>
    public double WholeSize { get; init; } = groupSize;

    public override double EvenEntry => 1 / Math.Sqrt(WholeSize);

    public override double Norm(T[] y) => Lengths(y).Max();

    public override double DualNorm(T[] u) => Lengths(u).Sum();

    public override void Project(T[] y, T[] result, double radius)
    {
        foreach (ref double length in Lengths(y).AsSpan()) length = length > radius ? radius / length : 1;
        for (int start = 0; start < y.Length; start += lengths.Length)
        {
            for (int group = 0; group < lengths.Length; group++)
            {
                result[start + group] = T.CreateTruncating(lengths[group]) * y[start + group];
            }
        }
    }

    /// <summary>A part of this kind for each group.</summary>
    public IEnumerable<ConicPart> PartsOf(ConicKind kind, double number)
    {
        Groups groups = Groups.AlongFirstAxis(count, groupSize);
        return Enumerable.Range(0, groups.Count).Select(group => new ConicPart(kind, [.. groups[group]], number));
    }

    /// <summary>The norm of each group, until the next call.</summary>
    public double[] Lengths(T[] y)
    {
        Array.Clear(lengths);
        for (int start = 0; start < y.Length; start += lengths.Length)
        {
            for (int group = 0; group < lengths.Length; group++)
            {
                lengths[group] += double.CreateTruncating(y[start + group]) * double.CreateTruncating(y[start + group]);
            }
        }

        foreach (ref double length in lengths.AsSpan()) length = Math.Sqrt(length);
        return lengths;
    }
}

internal sealed class L1Balls<T>(int count) : Balls<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double EvenEntry => 1.0 / count;

    /// <summary>
    /// Sets result to max(values − θ, 0), with the θ that makes it sum to <paramref name="total"/>. The two may be one array.
    /// </summary>
    public static void ProjectOnSimplex(T[] values, T[] result, double total)
    {
        // Michelot's iteration: each θ is a lower bound, and it is exact once no further entry drops out.
        // Working from the largest entry keeps a far point from swamping the total.
        double top = double.CreateTruncating(values.Max()), theta = -total;
        for (int kept = -1; ;)
        {
            (double sum, int count) = (0, 0);
            foreach (T value in values)
            {
                if (double.CreateTruncating(value) - top is var below && below >= theta) (sum, count) = (sum + below, count + 1);
            }

            if (count == kept || count == 0) break;
            (kept, theta) = (count, Math.Max(theta, (sum - total) / count));
        }

        for (int i = 0; i < values.Length; i++)
        {
            result[i] = T.CreateTruncating(Math.Max(double.CreateTruncating(values[i]) - top - theta, 0));
        }
    }

    public override double Norm(T[] y)
    {
        double sum = 0;
        foreach (T value in y) sum += double.CreateTruncating(T.Abs(value));
        return sum;
    }

    public override double DualNorm(T[] u) => double.CreateTruncating(T.Max(u.Max(), -u.Min()));

    public override IUnevenProx UnevenProjection(double radius) => new UnevenThreshold(radius, isSigned: true);

    public override IUnevenProx UnevenProxOfDual() => new UnevenMaxNorm(count);

    public override void Project(T[] y, T[] result, double radius)
    {
        for (int i = 0; i < y.Length; i++) result[i] = T.Abs(y[i]);
        if (Norm(y) > radius) ProjectOnSimplex(result, result, radius);
        for (int i = 0; i < y.Length; i++) result[i] = T.CopySign(result[i], y[i]);
    }
}
