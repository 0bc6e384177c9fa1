using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using PrePdhg.Numerics;

namespace PrePdhg.Distributed;

/// <summary>
/// Adds up and compares the entries of arrays that ranks may share. Every rank gets the same result, which is that of one process.
/// All must make the same calls.
/// </summary>
internal sealed class AllReduce(Peers peers)
{
    public static AllReduce Alone { get; } = new(Peers.Alone);

    public double Sum(CarefulSum own)
    {
        if (peers.Count == 1) return own.Value;

        var parts = new CarefulSum[peers.Count];
        parts[peers.Rank] = own;
        peers.Merge(MemoryMarshal.Cast<CarefulSum, double>(parts.AsSpan()));

        CarefulSum sum = default;
        foreach (CarefulSum part in parts) sum.Add(part);
        return sum.Value;
    }

    public double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Sum(CarefulSum.Dot(a, b));

    public double AbsoluteDot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Sum(CarefulSum.AbsoluteDot(a, b));

    public double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    public double Largest(double own) => peers.Count == 1 ? own : Gather(own).Aggregate(Math.Max);

    public double Least(double own) => -Largest(-own);

    public double LargestSize(ReadOnlySpan<double> values) => Largest(Math.Abs(TensorPrimitives.MaxMagnitude(values)));

    /// <summary>The number of the first rank, which has the first entry of every array.</summary>
    public double First(double own) => peers.Count == 1 ? own : Gather(own)[0];

    public bool Any(bool own) => Largest(own ? 1 : 0) > 0;

    public bool All(bool own) => !Any(!own);

    private double[] Gather(double own) =>
        Array.ConvertAll(peers.Gather(BitConverter.DoubleToInt64Bits(own)), BitConverter.Int64BitsToDouble);
}
