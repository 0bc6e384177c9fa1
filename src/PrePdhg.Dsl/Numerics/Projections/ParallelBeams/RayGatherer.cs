using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Projections.ParallelBeams;

/// <summary>The product: a vector of neighbouring rays goes down a band of rows, and picks its pixels from a window on each.</summary>
internal static unsafe class RayGatherer<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : unmanaged, IWindowLanes<TLanes, T>
{
    /// <summary>Fewer would spend more on starting each vector, and more would push a band out of a core's own cache.</summary>
    public const int BandRows = 32;

    /// <summary>The zeros that a row needs on each side, for a window whose rays meet the image somewhere in the band.</summary>
    public static int Margin => (3 * TLanes.Count) + BandRows;

    /// <summary>Whether a window holds both pixels of every ray of a vector.</summary>
    public static bool Fits(in ParallelView<T> view) => view.Spacing <= 2 * ParallelView<T>.One;

    /// <summary>Adds a band's pixels, times their overlaps, to each ray's sum. The last vector may pass the last ray.</summary>
    /// <param name="view">The rays.</param>
    /// <param name="rays">How many there are.</param>
    /// <param name="image">The image, as the view sees it.</param>
    /// <param name="top">The band's first row.</param>
    /// <param name="sums">One for each ray.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(in ParallelView<T> view, int rays, PaddedRows<T> image, int top, T* sums)
    {
        int rows = Math.Min(BandRows, image.Count - top);
        long step = view.Step;
        long drift = (rows - 1) * step;
        long reachRight = Math.Max(drift, 0) + ((TLanes.Count - 1) * view.Spacing) + view.Width;
        long leftOfLast = (image.Length * ParallelView<T>.One) - Math.Min(drift, 0);
        nint stride = image.Stride;
        T* topRow = image.Row(top);

        TLanes offsets = TLanes.Indices * TLanes.Integer(view.Spacing);
        TLanes width = TLanes.Integer(view.Width);
        TLanes widthLessPixel = TLanes.Integer(view.Width - ParallelView<T>.One);
        TLanes fraction = TLanes.Integer(ParallelView<T>.One - 1);
        TLanes one = TLanes.Integer(1);
        for (int ray = 0; ray < rays; ray += TLanes.Count)
        {
            long edge = view.LeftEdge(ray, top);
            if (edge >= leftOfLast) break;
            if (edge + reachRight <= 0) continue;

            // Two sums, so that neither waits for the other.
            TLanes near = TLanes.Load(sums + ray);
            TLanes far = default;
            for (T* row = topRow, end = topRow + (rows * stride); row < end; row += stride, edge += step)
            {
                T* window = row + (edge >> ParallelView<T>.FractionBits);
                TLanes lower = TLanes.Load(window);
                TLanes upper = TLanes.Load(window + TLanes.Count);
                TLanes edges = offsets + TLanes.Integer(edge & (ParallelView<T>.One - 1));
                TLanes columns = edges >>> ParallelView<T>.FractionBits;
                TLanes overshoot = TLanes.Max((edges & fraction) + widthLessPixel, default);
                near = TLanes.AddMultiple(near, width - overshoot, TLanes.Pick(lower, upper, columns));
                far = TLanes.AddMultiple(far, overshoot, TLanes.Pick(lower, upper, columns + one));
            }

            TLanes.Store(TLanes.AddMultiple(near, one, far), sums + ray);
        }
    }
}
