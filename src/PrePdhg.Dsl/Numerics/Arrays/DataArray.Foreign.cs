using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Arrays;

// Arrays that must be copied before they can be read in row-major order.
internal abstract partial class DataArray
{
    public static DataArray OfComplex(Tensor<Complex> tensor, [CallerArgumentExpression(nameof(tensor))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(tensor, name);
        return Complexes(Shapes.Of(tensor.Lengths), entries => tensor.FlattenTo(entries), name);
    }

    public static DataArray OfComplex(Array array, [CallerArgumentExpression(nameof(array))] string? name = null) =>
        Complexes(LengthsOf(array, name), entries => EntriesOf<Complex>(array).CopyTo(entries), name);

    /// <summary>An array of several dimensions.</summary>
    public static DataArray OfGrid<TElement>(Array array, [CallerArgumentExpression(nameof(array))] string? name = null)
        where TElement : unmanaged, INumber<TElement>
    {
        int[] lengths = NotEmpty(LengthsOf(array, name), name);
        return new Deferred(lengths, typeof(TElement) == typeof(float), () => Of(EntriesOf<TElement>(array).ToArray(), lengths));
    }

    private static Deferred Complexes(int[] lengths, Action<Complex[]> read, string? name)
    {
        int[] shape = [2, .. NotEmpty(lengths, name)];
        DataArray Split()
        {
            var entries = new Complex[Shapes.Size(lengths)];
            read(entries);
            var parts = new double[2 * entries.Length];
            for (int i = 0; i < entries.Length; i++) (parts[i], parts[entries.Length + i]) = (entries[i].Real, entries[i].Imaginary);
            return Of(parts, shape, isComplex: true);
        }

        return new Deferred(shape, isSingle: false, Split) { IsComplex = true };
    }

    private static int[] LengthsOf(Array array, string? name) =>
        Each.Of((array ?? throw new ArgumentNullException(name)).Rank, array.GetLength);

    private static int[] NotEmpty(int[] lengths, string? name) => lengths.Length == 0 || lengths.Contains(0)
        ? throw new ArgumentException("The array is empty.", name)
        : lengths;

    private static ReadOnlySpan<TElement> EntriesOf<TElement>(Array array) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, TElement>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length);

    private sealed class Deferred(int[] lengths, bool isSingle, Func<DataArray> copy) : DataArray(lengths)
    {
        public override bool IsSingle => isSingle;

        public override DataArray Dense() => copy();

        public override void CopyTo<T>(long start, Span<T> target) => Dense().CopyTo(start, target);

        public override int FindBreach(Rule rule, double largest) => Dense().FindBreach(rule, largest);
    }
}
