using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Projections.ParallelBeams;

/// <summary>
/// Parallel beams about a pixel apart, through each of a stack of slices. Its lanes are neighbouring rays or pixels, so it is as fast for
/// any angles and any centre. Threads share out the views in a product and the pixels in its adjoint, so none adds where another does.
/// </summary>
internal sealed unsafe class ParallelProjector<T, TLanes> : Projector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : unmanaged, IWindowLanes<TLanes, T>
{
    private const int BandRows = RayGatherer<T, TLanes>.BandRows;
    private const int TileRows = PixelGatherer<T, TLanes>.TileRows;

    // No window serves a pitch outside these, and fixed point might overflow.
    private const double LeastPitch = 0.25, MostPitch = 2;

    // A vector of eight rays takes about as long as a bundle and a half.
    private const double LanesPerBundleLane = 1.5;

    private readonly Group[] groups;
    private readonly PaddedRows<T> pixels;
    private readonly PaddedRows<T> sums;
    private readonly ParallelRange showing;
    private readonly ParallelRange projecting;
    private readonly ParallelRange weighing;
    private readonly ParallelRange projectingBack;
    private Group group;
    private T* image;
    private T* sinogram;

    private ParallelProjector(ScanGeometry scan, int[] inputShape, int[] outputShape, ParallelView<T>[] views, int rays)
        : base(scan, inputShape, outputShape)
    {
        groups = [.. views.GroupBy(view => view.IsTransposed, (isTransposed, alike) => new Group([.. alike], isTransposed, scan.Size))];
        group = groups[0];
        pixels = new PaddedRows<T>(scan.Size, scan.Size, RayGatherer<T, TLanes>.Margin);
        sums = new PaddedRows<T>(groups.Max(each => each.Views.Length), rays, PixelGatherer<T, TLanes>.Margin);
        showing = new ParallelRange(Show);
        projecting = new ParallelRange(Project);
        weighing = new ParallelRange(Weigh);
        projectingBack = new ParallelRange(ProjectBack);
    }

    public override double Bytes => (double)(pixels.Entries + sums.Entries) * sizeof(T);

    private int Bands => ((Scan.Size - 1) / BandRows) + 1;

    /// <summary>None if the machine lacks these lanes, the rays do not fit their windows, or bundles are quicker.</summary>
    public static Projector<T>? IfSuited(ScanGeometry scan, int[] inputShape, int[] outputShape)
    {
        Detector detector = scan.Detector;
        if (!TLanes.IsSupported || !detector.IsParallel || detector.Pitch is < LeastPitch or > MostPitch) return null;

        int slices = Shapes.Size(inputShape) / Shapes.Size(scan.ImageShape);
        if (TLanes.Count < LanesPerBundleLane * Round.LikelyLanes(scan, slices)) return null;

        double reach = ((scan.Size / Math.Sqrt(2)) + 1) / detector.Pitch;
        int firstRay = (int)Math.Clamp(detector.Center - reach, 0, scan.Rays);
        int rays = (int)Math.Clamp(detector.Center + reach + 1, 0, scan.Rays) - firstRay;
        if (rays == 0) return null;

        ParallelView<T>[] views = Each.Of(scan.Views, view => new ParallelView<T>(scan, view, firstRay, rays));
        bool Suits(ParallelView<T> view) =>
            RayGatherer<T, TLanes>.Fits(view) && PixelGatherer<T, TLanes>.Fits(view) && view.KeepsColumns(scan, rays);
        return Array.TrueForAll(views, Suits) ? new ParallelProjector<T, TLanes>(scan, inputShape, outputShape, views, rays) : null;
    }

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        bool isTransposed = use.Has(Use.Transposed);
        LineGrid.Require(input, isTransposed ? Rows : Columns);
        Array.Clear(output, 0, CountOut(use));
        pixels.Allocate();
        sums.Allocate();
        fixed (T* images = isTransposed ? output : input, sinograms = isTransposed ? input : output)
        {
            for (int item = 0; item < Items; item++)
            {
                image = images + ((nint)item * (Columns / Items));
                sinogram = sinograms + ((nint)item * (Rows / Items));
                foreach (Group each in groups) ApplyGroup(each, isTransposed, team);
            }
        }
    }

    private void ApplyGroup(Group views, bool isTransposed, Team team)
    {
        group = views;
        long vectorsOfRow = (Scan.Size / TLanes.Count) + 1;
        if (isTransposed)
        {
            weighing.Run(group.Views.Length, sums.Length, team);
            projectingBack.Run(Bands, vectorsOfRow * BandRows * group.Views.Length, team);
        }
        else
        {
            showing.Run(Bands, (long)BandRows * Scan.Size, team);
            projecting.Run(group.Views.Length, vectorsOfRow * Scan.Size, team);
        }
    }

    // Down the columns of a band, which suits the cache whichever way the image lies.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Show(int start, int stop, int thread)
    {
        (_, nint rowStride, nint columnStride) = group.Map;
        nint stride = pixels.Stride;
        for (int top = start * BandRows; top < stop * BandRows; top += BandRows)
        {
            int rows = Math.Min(BandRows, Scan.Size - top);
            for (int column = 0; column < Scan.Size; column++)
            {
                T* source = image + (top * rowStride) + (column * columnStride);
                T* target = pixels.Row(top) + column;
                for (int row = 0; row < rows; row++) target[row * stride] = source[row * rowStride];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(int start, int stop, int thread)
    {
        ParallelView<T>[] views = group.Views;
        int rays = sums.Length;
        for (int place = start; place < stop; place++) new Span<T>(sums.Row(place), rays + TLanes.Count).Clear();
        for (int top = 0; top < Scan.Size; top += BandRows)
        {
            for (int place = start; place < stop; place++) RayGatherer<T, TLanes>.Add(views[place], rays, pixels, top, sums.Row(place));
        }

        for (int place = start; place < stop; place++)
        {
            T* integral = LeftmostOf(views[place]);
            T* sum = sums.Row(place);
            T length = T.CreateTruncating(views[place].LengthPerOverlap);
            for (nint ray = 0, direction = views[place].Direction; ray < rays; ray++) integral[ray * direction] = length * sum[ray];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(int start, int stop, int thread)
    {
        ParallelView<T>[] views = group.Views;
        int rays = sums.Length;
        for (int place = start; place < stop; place++)
        {
            T* integral = LeftmostOf(views[place]);
            T* value = sums.Row(place);
            T length = T.CreateTruncating(views[place].LengthPerOverlap);
            for (nint ray = 0, direction = views[place].Direction; ray < rays; ray++) value[ray] = length * integral[ray * direction];

            // A product leaves the rest of its last vector there.
            new Span<T>(value + rays, TLanes.Count).Clear();
        }
    }

    // Tiles go down a band, since those share most of their windows.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ProjectBack(int start, int stop, int thread)
    {
        T* tile = stackalloc T[TileRows * TLanes.Count];
        for (int band = start; band < stop; band++)
        {
            for (int left = 0; left < Scan.Size; left += TLanes.Count)
            {
                for (int top = band * BandRows; top < Math.Min((band + 1) * BandRows, Scan.Size); top += TileRows)
                {
                    group.Gatherer.Sum(sums, top, left, tile);
                    AddTile(tile, top, left);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTile(T* tile, int top, int left)
    {
        (_, nint rowStride, nint columnStride) = group.Map;
        int columns = Math.Min(TLanes.Count, Scan.Size - left);
        for (int row = top; row < Math.Min(top + TileRows, Scan.Size); row++, tile += TLanes.Count)
        {
            T* target = image + (row * rowStride) + (left * columnStride);
            for (int column = 0; column < columns; column++) target[column * columnStride] += tile[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* LeftmostOf(in ParallelView<T> view) => sinogram + ((nint)view.Index * Scan.Rays) + view.LeftmostRay;

    /// <summary>The views that see the image, or those that see its transpose.</summary>
    private sealed class Group(ParallelView<T>[] views, bool isTransposed, int size)
    {
        public ParallelView<T>[] Views { get; } = views;

        public PixelMap Map { get; } = PixelMap.Of(isTransposed ? Symmetry.Transposes : Symmetry.None, size);

        public PixelGatherer<T, TLanes> Gatherer { get; } = new(views);
    }
}
