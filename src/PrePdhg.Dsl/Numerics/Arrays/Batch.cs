using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Arrays;

/// <summary>One operation on a batch of numbers. It gives the bits that the operation gives on each alone.</summary>
internal static class Batch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The length of an array that holds this many numbers in whole vectors.</summary>
    public static int RoomFor(int count) => (count + Vector<T>.Count - 1) / Vector<T>.Count * Vector<T>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(Op op, T[][] operands, T[] result, int count)
    {
        Span<Vector<T>> r = Vectors(result, count);
        Span<Vector<T>> a = Vectors(operands[0], count);
        Span<Vector<T>> b = Vectors(operands[Math.Min(1, operands.Length - 1)], count);
        switch (op)
        {
            case Op.Add:
                for (int i = 0; i < r.Length; i++) r[i] = a[i] + b[i];
                break;
            case Op.Subtract:
                for (int i = 0; i < r.Length; i++) r[i] = a[i] - b[i];
                break;
            case Op.Multiply:
                for (int i = 0; i < r.Length; i++) r[i] = a[i] * b[i];
                break;
            case Op.Divide:
                for (int i = 0; i < r.Length; i++) r[i] = a[i] / b[i];
                break;
            case Op.Negate:
                for (int i = 0; i < r.Length; i++) r[i] = -a[i];
                break;
            case Op.Min:
                for (int i = 0; i < r.Length; i++) r[i] = Vector.Min(a[i], b[i]);
                break;
            case Op.Max:
                for (int i = 0; i < r.Length; i++) r[i] = Vector.Max(a[i], b[i]);
                break;
            case Op.Abs:
                for (int i = 0; i < r.Length; i++) r[i] = Vector.Abs(a[i]);
                break;
            case Op.Sqrt:
                for (int i = 0; i < r.Length; i++) r[i] = Vector.SquareRoot(a[i]);
                break;
            case Op.InverseSqrt:
                for (int i = 0; i < r.Length; i++) r[i] = Vector<T>.One / Vector.SquareRoot(a[i]);
                break;
            case Op.Log:
                for (int i = 0; i < count; i++) result[i] = T.Log(operands[0][i]);
                break;
            case Op.Exp:
                for (int i = 0; i < count; i++) result[i] = T.Exp(operands[0][i]);
                break;
            case Op.IfLess:
                Span<Vector<T>> then = Vectors(operands[2], count);
                Span<Vector<T>> otherwise = Vectors(operands[3], count);
                for (int i = 0; i < r.Length; i++) r[i] = Vector.ConditionalSelect(Vector.LessThan(a[i], b[i]), then[i], otherwise[i]);
                break;
            default:
                throw new InvalidOperationException($"{op} is no arithmetic.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<T> values)
    {
        ReadOnlySpan<Vector<double>> whole = typeof(T) == typeof(double) ? MemoryMarshal.Cast<T, Vector<double>>(values) : [];
        Vector<double> lanes = default;
        foreach (Vector<double> some in whole) lanes += some;

        double sum = Vector.Sum(lanes);
        foreach (T value in values[(whole.Length * Vector<double>.Count)..]) sum += double.CreateTruncating(value);
        return sum;
    }

    public static double Largest(ReadOnlySpan<T> values) => double.CreateTruncating(TensorPrimitives.Max(values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<T>> Vectors(T[] values, int count) => MemoryMarshal.Cast<T, Vector<T>>(values.AsSpan(0, RoomFor(count)));
}
