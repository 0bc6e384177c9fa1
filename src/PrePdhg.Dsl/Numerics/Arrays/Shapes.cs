using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace PrePdhg.Numerics.Arrays;

/// <summary>Arithmetic on shapes.</summary>
internal static class Shapes
{
    public static int[] Of(ReadOnlySpan<nint> lengths)
    {
        var shape = new int[lengths.Length];
        for (int axis = 0; axis < shape.Length; axis++) shape[axis] = checked((int)lengths[axis]);
        return shape;
    }

    /// <summary>The number of entries, as a double so that no shape overflows it.</summary>
    public static double Count(ReadOnlySpan<int> shape)
    {
        double count = 1;
        foreach (int length in shape) count *= length;
        return count;
    }

    public static int Size(ReadOnlySpan<int> shape) => checked((int)Count(shape));

    /// <summary>Whether the two hold the same entries in the same order: equal but for axes of length 1, or one a plain vector.</summary>
    public static bool Match(int[] a, int[] b)
    {
        (int[] left, int[] right) = (Squeeze(a), Squeeze(b));
        return left.AsSpan().SequenceEqual(right) || (Count(a) == Count(b) && (a.Length == 1 || b.Length == 1));
    }

    /// <summary>Whether data of this shape fills the target, repeated along leading axes if need be.</summary>
    public static bool Fills(int[] data, int[] target) => Match(data, target) || target.AsSpan().EndsWith(data.AsSpan().TrimStart(1));

    /// <summary>Whether each axis of the data has length 1 or that of the target's axis in the same place, counted from the end.</summary>
    public static bool Broadcasts(int[] data, int[] target) =>
        data.Length <= target.Length && data.Zip(target[^data.Length..]).All(axis => axis.First == 1 || axis.First == axis.Second);

    /// <summary>How many entries a step along each axis of a row-major array passes.</summary>
    public static int[] StepsOf(int[] shape) => [.. shape.Select((_, axis) => Size(shape.AsSpan(axis + 1)))];

    public static Tensor<T> Tensor<T>(T[] values, int[] shape) =>
        System.Numerics.Tensors.Tensor.Create(values, Array.ConvertAll(shape, length => (nint)length));

    /// <summary>Complex numbers from their parts along the first axis, or else from real numbers.</summary>
    public static Tensor<Complex> Complex<T>(Tensor<T> values, bool hasParts)
        where T : unmanaged, INumber<T>
    {
        double[] parts = DataArray.Of(values).Dense().ToArray<double>();
        var entries = new Complex[hasParts ? parts.Length / 2 : parts.Length];
        for (int i = 0; i < entries.Length; i++) entries[i] = new Complex(parts[i], hasParts ? parts[entries.Length + i] : 0);
        return Tensor(entries, Of(values.Lengths[(hasParts ? 1 : 0)..]));
    }

    public static bool IsRowMajor<T>(Tensor<T> tensor)
    {
        nint stride = 1;
        for (int axis = tensor.Rank - 1; axis >= 0; stride *= tensor.Lengths[axis--])
        {
            if (tensor.Lengths[axis] > 1 && tensor.Strides[axis] != stride) return false;
        }

        return true;
    }

    /// <summary>Those of a row-major tensor. Its own <c>GetSpan</c> fails if the last axis has length 1.</summary>
    public static Span<T> EntriesOf<T>(Tensor<T> tensor) =>
        MemoryMarshal.CreateSpan(ref tensor.AsTensorSpan().GetPinnableReference(), (int)tensor.FlattenedLength);

    /// <summary>The same to read. The tensor's own pinnable reference is the start of its storage, not that of a slice.</summary>
    public static ReadOnlySpan<T> ReadOnlyEntriesOf<T>(Tensor<T> tensor) =>
        MemoryMarshal.CreateReadOnlySpan(in tensor.AsReadOnlyTensorSpan().GetPinnableReference(), (int)tensor.FlattenedLength);

    private static int[] Squeeze(int[] shape) => Array.FindAll(shape, length => length != 1);
}
