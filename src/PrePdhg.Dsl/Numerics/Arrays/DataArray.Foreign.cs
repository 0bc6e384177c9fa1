using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Arrays;

// Arrays that are not real tensors or vectors.
internal abstract partial class DataArray
{
    public static DataArray OfComplex(Tensor<Complex> tensor, [CallerArgumentExpression(nameof(tensor))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(tensor, name);
        int[] lengths = NotEmpty(Shapes.Of(tensor.Lengths), name);
        if (Shapes.IsRowMajor(tensor)) return new Interleaved(lengths, () => Shapes.ReadOnlyEntriesOf(tensor));

        DataArray Flatten()
        {
            var entries = new Complex[Shapes.Size(lengths)];
            tensor.FlattenTo(entries);
            return new Interleaved(lengths, () => entries);
        }

        return new Deferred([2, .. lengths], isSingle: false, Flatten) { IsComplex = true };
    }

    public static DataArray OfComplex(Array array, [CallerArgumentExpression(nameof(array))] string? name = null) =>
        new Interleaved(NotEmpty(LengthsOf(array, name), name), () => EntriesOf<Complex>(array));

    /// <summary>An array of several dimensions.</summary>
    public static DataArray OfGrid<TElement>(Array array, [CallerArgumentExpression(nameof(array))] string? name = null)
        where TElement : unmanaged, INumber<TElement>
    {
        int[] lengths = NotEmpty(LengthsOf(array, name), name);
        return new Deferred(lengths, typeof(TElement) == typeof(float), () => Of(EntriesOf<TElement>(array).ToArray(), lengths));
    }

    private static int[] LengthsOf(Array array, string? name) =>
        Each.Of((array ?? throw new ArgumentNullException(name)).Rank, array.GetLength);

    private static int[] NotEmpty(int[] lengths, string? name) => lengths.Length == 0 || lengths.Contains(0)
        ? throw new ArgumentException("The array is empty.", name)
        : lengths;

    private static ReadOnlySpan<TElement> EntriesOf<TElement>(Array array) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, TElement>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length);

    /// <summary>Complex numbers, read as all real parts and then all imaginary ones.</summary>
    private sealed class Interleaved : DataArray
    {
        private readonly Func<ReadOnlySpan<Complex>> entries;

        public Interleaved(int[] lengths, Func<ReadOnlySpan<Complex>> entries)
            : base([2, .. lengths]) => (this.entries, IsComplex) = (entries, true);

        public override bool IsSingle => false;

        public override DataArray Dense() => this;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void CopyTo<T>(long start, Span<T> target)
        {
            ReadOnlySpan<double> pairs = MemoryMarshal.Cast<Complex, double>(entries());
            for (int run; !target.IsEmpty; start += run, target = target[run..])
            {
                (int part, int first) = Math.DivRem((int)(start % Count), Count / 2);
                run = Math.Min(target.Length, (Count / 2) - first);
                for (int i = 0; i < run; i++) target[i] = T.CreateTruncating(pairs[(2 * (first + i)) + part]);
            }
        }

        public override int FindBreach(Rule rule, double largest) =>
            FindBreach(MemoryMarshal.Cast<Complex, double>(entries()), rule, largest) is >= 0 and var place
                ? (place % 2 * (Count / 2)) + (place / 2)
                : -1;
    }

    /// <summary>It must be copied before it can be read in row-major order.</summary>
    private sealed class Deferred(int[] lengths, bool isSingle, Func<DataArray> copy) : DataArray(lengths)
    {
        public override bool IsSingle => isSingle;

        public override DataArray Dense() => copy();

        public override void CopyTo<T>(long start, Span<T> target) => Dense().CopyTo(start, target);

        public override int FindBreach(Rule rule, double largest) => Dense().FindBreach(rule, largest);
    }
}
