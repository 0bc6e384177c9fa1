using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Arrays;

/// <summary>A user's array in either precision, read in row-major order without being copied.</summary>
internal abstract partial class DataArray(int[] lengths)
{
    private const int BatchLength = 1024;

    public int[] Lengths { get; } = lengths;

    public int Count { get; } = checked((int)Shapes.Count(lengths));

    /// <summary>Whether its first axis is the real and imaginary parts of complex numbers.</summary>
    public bool IsComplex { get; protected init; }

    /// <summary>Its shape as the user counts it.</summary>
    public int[] DeclaredLengths => IsComplex ? Lengths[1..] : Lengths;

    public abstract bool IsSingle { get; }

    public static DataArray Of<TElement>(Tensor<TElement> tensor, [CallerArgumentExpression(nameof(tensor))] string? name = null)
        where TElement : unmanaged, INumber<TElement>
    {
        ArgumentNullException.ThrowIfNull(tensor, name);
        if (tensor.FlattenedLength == 0) throw new ArgumentException("The tensor is empty.", name);
        if (tensor.FlattenedLength > Array.MaxLength)
        {
            throw new ArgumentException(
                $"The tensor has {tensor.FlattenedLength} entries, and one array can hold {Array.MaxLength}.", name);
        }

        return new Typed<TElement>(tensor, null, Shapes.Of(tensor.Lengths));
    }

    public static DataArray Of<TElement>(
        TElement[] array, int[]? lengths = null, [CallerArgumentExpression(nameof(array))] string? name = null)
        where TElement : unmanaged, INumber<TElement>
    {
        ArgumentNullException.ThrowIfNull(array, name);
        return array.Length > 0
            ? new Typed<TElement>(null, array, lengths ?? [array.Length])
            : throw new ArgumentException("The array is empty.", name);
    }

    /// <summary>The array as the parts of complex numbers, if it is that.</summary>
    public static DataArray Of<TElement>(TElement[] array, int[] lengths, bool isComplex)
        where TElement : unmanaged, INumber<TElement> => new Typed<TElement>(null, array, lengths) { IsComplex = isComplex };

    /// <summary>The same entries, contiguous: a strided tensor is copied.</summary>
    public abstract DataArray Dense();

    /// <summary>Fills <paramref name="target"/> from entry <paramref name="start"/> on, starting over at the end.</summary>
    public abstract void CopyTo<T>(long start, Span<T> target)
        where T : unmanaged, INumberBase<T>;

    /// <summary>The first entry that breaks the rule, or −1.</summary>
    public abstract int FindBreach(Rule rule, double largest);

    public double this[int index]
    {
        get
        {
            double value = 0;
            CopyTo(index, new Span<double>(ref value));
            return value;
        }
    }

    public T[] ToArray<T>(int? count = null)
        where T : unmanaged, INumberBase<T>
    {
        T[] values = GC.AllocateUninitializedArray<T>(count ?? Count);
        CopyTo<T>(0, values);
        return values;
    }

    /// <summary>A copy whose axes of length 1 are repeated up to the lengths of <paramref name="shape"/>.</summary>
    public DataArray Stretched(int[] shape)
    {
        var strides = new nint[shape.Length];
        for (int axis = shape.Length - 1, stride = 1; axis >= 0; stride *= Lengths[axis--]) strides[axis] = Lengths[axis] == 1 ? 0 : stride;
        return Of(Tensor.Create(ToArray<double>(), Array.ConvertAll(shape, length => (nint)length), strides)).Dense();
    }

    /// <summary>A copy, in single precision if that loses nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DataArray CompactCopy()
    {
        Span<double> batch = stackalloc double[BatchLength];
        for (int start = 0; start < Count; start += BatchLength)
        {
            Span<double> some = batch[..Math.Min(BatchLength, Count - start)];
            CopyTo(start, some);
            foreach (double value in some)
            {
                if ((float)value != value) return Of(ToArray<double>(), Lengths, IsComplex);
            }
        }

        return Of(ToArray<float>(), Lengths, IsComplex);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FindBreach<TElement>(ReadOnlySpan<TElement> entries, Rule rule, double largest)
        where TElement : unmanaged, INumber<TElement>
    {
        int i = 0;
        if (rule is Rule.Finite or Rule.Factor or Rule.NonNegative)
        {
            // The common rules skip ahead a vector at a time; NaN fails both comparisons.
            Vector<TElement> high =
                new(TElement.CreateSaturating(Math.Min(largest, typeof(TElement) == typeof(float) ? float.MaxValue : double.MaxValue)));
            Vector<TElement> low = rule == Rule.NonNegative ? Vector<TElement>.Zero : -high;
            for (; i + Vector<TElement>.Count <= entries.Length; i += Vector<TElement>.Count)
            {
                var some = new Vector<TElement>(entries[i..]);
                if (!Vector.GreaterThanOrEqualAll(some, low) || !Vector.LessThanOrEqualAll(some, high)) break;
            }
        }

        for (; i < entries.Length; i++)
        {
            if (!Rules.Holds(rule, double.CreateTruncating(entries[i]), largest)) return i;
        }

        return -1;
    }

    private sealed class Typed<TElement>(Tensor<TElement>? tensor, TElement[]? array, int[] lengths) : DataArray(lengths)
        where TElement : unmanaged, INumber<TElement>
    {
        private ReadOnlySpan<TElement> Entries => tensor is null ? array : Shapes.ReadOnlyEntriesOf(tensor);

        public override bool IsSingle => typeof(TElement) == typeof(float);

        public override DataArray Dense()
        {
            if (tensor is null || Shapes.IsRowMajor(tensor)) return this;
            var entries = new TElement[Count];
            tensor.FlattenTo(entries);
            return new Typed<TElement>(null, entries, Lengths);
        }

        public override void CopyTo<T>(long start, Span<T> target)
        {
            ReadOnlySpan<TElement> entries = Entries;
            if (entries.Length == 1)
            {
                target.Fill(T.CreateTruncating(entries[0]));
                return;
            }

            for (int from = (int)(start % entries.Length); !target.IsEmpty; from = 0)
            {
                int run = Math.Min(target.Length, entries.Length - from);
                if (typeof(T) == typeof(TElement)) MemoryMarshal.Cast<TElement, T>(entries.Slice(from, run)).CopyTo(target);
                else TensorPrimitives.ConvertTruncating(entries.Slice(from, run), target);
                target = target[run..];
            }
        }

        public override int FindBreach(Rule rule, double largest) => FindBreach(Entries, rule, largest);
    }
}
