using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>Multiplies a complex array by each of several others. All real parts come before all imaginary ones.</summary>
internal sealed class ComplexProduct<T> : FlatOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>This many entries stay in the cache while all maps go by.</summary>
    private const int Block = 1024;

    private readonly T[] maps;
    private readonly int count;
    private readonly int mapCount;
    private readonly int firstMap;
    private readonly ParallelRange blocks;
    private T[] from = [];
    private T[] to = [];
    private bool isTransposed;

    public ComplexProduct(int[] inputShape, int[] outputShape, T[] maps)
        : this(inputShape, outputShape, maps, firstMap: 0) => KnownNorm = LargestGain();

    private ComplexProduct(int[] inputShape, int[] outputShape, T[] maps, int firstMap)
        : base(inputShape, outputShape, new(HasEntries: false, IsStencil: false, GridRank: -1))
    {
        this.maps = maps;
        count = Columns / 2;
        mapCount = Rows / Columns;
        blocks = new ParallelRange(RunBlocks);
        this.firstMap = firstMap;
    }

    public override double? KnownNorm { get; }

    public override double Bytes => (double)maps.Length * Unsafe.SizeOf<T>();

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        (from, to, isTransposed) = (input, output, use.Has(Use.Transposed));
        blocks.Run(((count - 1) / Block) + 1, 4L * Block * mapCount, team);

        // They may be a probe's, which must not outlive it.
        (from, to) = ([], []);
    }

    public override FlatOperator<T>[]? ByItem(int items)
    {
        int[] shape = mapCount == 1 ? [2, count / items] : InputShape;
        return mapCount == 1 || mapCount == items ? [.. Enumerable.Range(0, items).Select(ItemAt)] : null;

        ComplexProduct<T> ItemAt(int item) => new(shape, shape, maps, firstMap: item);
    }

    // It stores the product with the map, or adds that with its conjugate.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(Parts x, Parts map, Parts result, bool addsConjugate)
    {
        int i = 0;
        for (; i + Vector<T>.Count <= x.Re.Length; i += Vector<T>.Count)
        {
            (Vector<T> a, Vector<T> b) = (new(x.Re[i..]), new(x.Im[i..]));
            (Vector<T> c, Vector<T> d) = (new(map.Re[i..]), new(map.Im[i..]));
            (addsConjugate ? new Vector<T>(result.Re[i..]) + ((a * c) + (b * d)) : (a * c) - (b * d)).CopyTo(result.Re[i..]);
            (addsConjugate ? new Vector<T>(result.Im[i..]) + ((b * c) - (a * d)) : (b * c) + (a * d)).CopyTo(result.Im[i..]);
        }

        for (; i < x.Re.Length; i++)
        {
            (T a, T b, T c, T d) = (x.Re[i], x.Im[i], map.Re[i], map.Im[i]);
            result.Re[i] = addsConjugate ? result.Re[i] + ((a * c) + (b * d)) : (a * c) - (b * d);
            result.Im[i] = addsConjugate ? result.Im[i] + ((b * c) - (a * d)) : (b * c) + (a * d);
        }
    }

    private void RunBlocks(int start, int stop, int thread)
    {
        for (int block = start; block < stop; block++)
        {
            int first = block * Block;
            int length = Math.Min(Block, count - first);
            var image = new Parts(isTransposed ? to : from, first, length, count);
            if (isTransposed) image.Clear();

            for (int map = 0; map < mapCount; map++)
            {
                var factors = new Parts(maps, ((firstMap + map) * count) + first, length, maps.Length / 2);
                var seen = new Parts(isTransposed ? from : to, (map * count) + first, length, Rows / 2);
                Multiply(isTransposed ? seen : image, factors, isTransposed ? image : seen, addsConjugate: isTransposed);
            }
        }
    }

    // AᴴA is diagonal, with the sums of the maps' squared moduli.
    private double LargestGain()
    {
        var sums = new T[count];
        for (int start = 0; start < maps.Length; start += count)
        {
            TensorPrimitives.MultiplyAdd<T>(maps.AsSpan(start, count), maps.AsSpan(start, count), sums, sums);
        }

        return Math.Sqrt(double.CreateTruncating(TensorPrimitives.Max<T>(sums)));
    }

    private readonly ref struct Parts(T[] array, int first, int length, int toImaginary)
    {
        public Span<T> Re { get; } = array.AsSpan(first, length);

        public Span<T> Im { get; } = array.AsSpan(first + toImaginary, length);

        public void Clear()
        {
            Re.Clear();
            Im.Clear();
        }
    }
}
