using System.Numerics.Tensors;
using PrePdhg.Threading;

namespace PrePdhg.Numerics;

/// <summary>The largest eigenvalue of a symmetric positive semidefinite operator, approached from below.</summary>
internal static class Lanczos
{
    /// <summary>Stops when three steps together add less than <paramref name="tolerance"/> of the value.</summary>
    /// <param name="size">The operator's order.</param>
    /// <param name="apply">Multiplies by it.</param>
    /// <param name="tolerance">When to stop.</param>
    /// <param name="maxSteps">When to stop at the latest.</param>
    /// <param name="start">Where to start, in place of the usual probe.</param>
    public static double Largest(int size, Action<double[], double[]> apply, double tolerance, int maxSteps, double[]? start = null) =>
        Largest(
            new VectorSpace(size, seed => seed == 0 && start is not null ? start : Probe(size, seed), (a, b) => Sums.Dot<double>(a, b)),
            apply,
            tolerance,
            maxSteps);

    /// <summary>The same for vectors that need not lie in one process.</summary>
    public static double Largest(VectorSpace space, Action<double[], double[]> apply, double tolerance, int maxSteps)
    {
        (double value, bool isTrapped) = Climb(space, seed: 0, apply, tolerance, maxSteps);
        if (!isTrapped) return value;

        // The start lay in an invariant subspace, which need not hold the largest eigenvalue.
        double other = Climb(space, seed: 1, apply, tolerance, maxSteps).Value;
        return other > value * (1 + 1e-9) ? other : value;
    }

    private static (double Value, bool IsTrapped) Climb(
        VectorSpace space, ulong seed, Action<double[], double[]> apply, double tolerance, int maxSteps)
    {
        double[] start = space.Start(seed);
        int size = start.Length;
        double[] current = [.. start], previous = new double[size], next = new double[size];
        TensorPrimitives.Divide(current, Math.Sqrt(space.Dot(current, current)), current);
        List<double> diagonal = [];
        List<double> beside = [0];
        List<double> estimates = [];
        while (true)
        {
            StopScope.Poll();
            apply(current, next);
            diagonal.Add(space.Dot(current, next));
            TensorPrimitives.MultiplyAdd<double>(current, -diagonal[^1], next, next);
            TensorPrimitives.MultiplyAdd<double>(previous, -beside[^1], next, next);
            estimates.Add(LargestOfTridiagonal(diagonal, beside));
            double rest = Math.Sqrt(space.Dot(next, next)), value = estimates[^1];
            bool settled = estimates.Count > 4 && value - estimates[^4] <= tolerance * value;
            if (!(rest > 1e-12 * value)) return (value, estimates.Count < space.Order);
            if (settled || estimates.Count >= maxSteps) return (value, false);
            beside.Add(rest);
            TensorPrimitives.Divide(next, rest, next);
            (previous, current, next) = (current, next, previous);
        }
    }

    /// <summary>The same pseudo-random entries from −1 to 1 on every call, so that solves repeat.</summary>
    public static double[] Probe(int size, ulong seed = 0)
    {
        var values = new double[size];
        FillProbe(values, seed, first: 0);
        return values;
    }

    /// <summary>Those entries from a given one on.</summary>
    public static void FillProbe(Span<double> values, ulong seed, long first)
    {
        const ulong Factor = 6364136223846793005;
        const ulong Increment = 1442695040888963407;
        ulong state = 0x9E3779B97F4A7C15 * (seed + 1);

        // Two steps of the generator are one step of another, so it can leap by powers of two.
        for ((ulong factor, ulong increment) = (Factor, Increment); first > 0; first >>= 1)
        {
            if ((first & 1) == 1) state = (state * factor) + increment;
            (factor, increment) = (factor * factor, (factor + 1) * increment);
        }

        foreach (ref double value in values)
        {
            state = (state * Factor) + Increment;
            value = ((long)state >> 11) / (double)(1L << 52);
        }
    }

    // Bisection: x is above every eigenvalue exactly when all pivots of xI − T are positive.
    private static double LargestOfTridiagonal(List<double> diagonal, List<double> beside)
    {
        double low = diagonal.Max(), high = low + (2 * beside.Max());
        for (int round = 0; round < 55 && low < high; round++)
        {
            double x = (low + high) / 2, pivot = 1;
            for (int i = 0; i < diagonal.Count && pivot > 0; i++) pivot = x - diagonal[i] - (beside[i] * (beside[i] / pivot));
            if (pivot > 0) high = x;
            else low = x;
        }

        return low;
    }
}

/// <summary>The vectors that an operator acts on.</summary>
/// <param name="Order">How many entries they have.</param>
/// <param name="Start">One of them for each seed.</param>
/// <param name="Dot">Their inner product.</param>
internal sealed record VectorSpace(long Order, Func<ulong, double[]> Start, Func<double[], double[], double> Dot);
