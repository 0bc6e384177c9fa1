using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>Multiplies a complex array by each of several others. All real parts come before all imaginary ones.</summary>
internal sealed class ComplexProduct<T> : FlatOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>This many entries stay in the cache while all maps go by.</summary>
    private const int Block = 1024;

    private readonly DataArray maps;
    private readonly int count;
    private readonly int mapCount;
    private readonly int firstMap;
    private readonly ParallelRange blocks;
    private T[] from = [];
    private T[] to = [];
    private bool isTransposed;

    public ComplexProduct(int[] inputShape, int[] outputShape, DataArray maps)
        : this(inputShape, outputShape, maps, firstMap: 0) => KnownNorm = LargestGain();

    private ComplexProduct(int[] inputShape, int[] outputShape, DataArray maps, int firstMap)
        : base(inputShape, outputShape, new(HasEntries: false, IsStencil: false, GridRank: -1))
    {
        this.maps = maps;
        count = Columns / 2;
        mapCount = Rows / Columns;
        blocks = new ParallelRange(RunBlocks);
        this.firstMap = firstMap;
    }

    public override double? KnownNorm { get; }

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

    // With a sign of −1 it takes the map's conjugate.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(Parts x, Parts map, T sign, Parts result, bool adds)
    {
        int i = 0;
        for (; i + Vector<T>.Count <= x.Re.Length; i += Vector<T>.Count)
        {
            (Vector<T> a, Vector<T> b) = (new(x.Re[i..]), new(x.Im[i..]));
            (Vector<T> c, Vector<T> d) = (new(map.Re[i..]), sign * new Vector<T>(map.Im[i..]));
            (Vector<T> real, Vector<T> imaginary) = ((a * c) - (b * d), (b * c) + (a * d));
            (adds ? new Vector<T>(result.Re[i..]) + real : real).CopyTo(result.Re[i..]);
            (adds ? new Vector<T>(result.Im[i..]) + imaginary : imaginary).CopyTo(result.Im[i..]);
        }

        for (; i < x.Re.Length; i++)
        {
            (T a, T b, T c, T d) = (x.Re[i], x.Im[i], map.Re[i], sign * map.Im[i]);
            (T real, T imaginary) = ((a * c) - (b * d), (b * c) + (a * d));
            (result.Re[i], result.Im[i]) = adds ? (result.Re[i] + real, result.Im[i] + imaginary) : (real, imaginary);
        }
    }

    [SkipLocalsInit]
    private void RunBlocks(int start, int stop, int thread)
    {
        Span<T> buffer = stackalloc T[2 * Block];
        var factors = new Parts(buffer, 0, Block, Block);
        for (int block = start; block < stop; block++)
        {
            int first = block * Block;
            int length = Math.Min(Block, count - first);
            var image = new Parts(isTransposed ? to : from, first, length, count);
            for (int map = 0; map < mapCount; map++)
            {
                maps.CopyTo(((firstMap + map) * count) + first, factors.Re[..length]);
                maps.CopyTo(((firstMap + map) * count) + first + (maps.Count / 2), factors.Im[..length]);
                var seen = new Parts(isTransposed ? from : to, (map * count) + first, length, Rows / 2);
                if (isTransposed) Multiply(seen, factors, -T.One, image, adds: map > 0);
                else Multiply(image, factors, T.One, seen, adds: false);
            }
        }
    }

    // AᴴA is diagonal, with the sums of the maps' squared moduli.
    private double LargestGain()
    {
        var entries = new double[Block];
        var sums = new double[Block];
        double largest = 0;
        for (int first = 0; first < count; first += Block)
        {
            Span<double> some = entries.AsSpan(0, Math.Min(Block, count - first));
            Array.Clear(sums);
            for (int start = first; start < maps.Count; start += count)
            {
                maps.CopyTo(start, some);
                TensorPrimitives.MultiplyAdd<double>(some, some, sums.AsSpan(0, some.Length), sums);
            }

            largest = Math.Max(largest, TensorPrimitives.Max<double>(sums));
        }

        return Math.Sqrt(largest);
    }

    private readonly ref struct Parts(Span<T> array, int first, int length, int toImaginary)
    {
        public Span<T> Re { get; } = array.Slice(first, length);

        public Span<T> Im { get; } = array.Slice(first + toImaginary, length);
    }
}
