using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Projections.ParallelBeams;

/// <summary>
/// The adjoint: a tile of pixels goes through the views, and picks its rays from a window on each. A pixel guesses the first ray that
/// can meet it, and takes pairs of rays from there on. One that misses has no overlap, so the guess may be low.
/// </summary>
internal sealed unsafe class PixelGatherer<T, TLanes>(ParallelView<T>[] views)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : unmanaged, IWindowLanes<TLanes, T>
{
    /// <summary>A tile is a vector wide, and its rows share a window.</summary>
    public const int TileRows = 4;

    private const int GuessBits = 27;
    private const long OneRay = 1L << GuessBits;

    // In rays, more than the rounding of a guess adds up to across the largest image.
    private const double GuessError = 1.0 / 512;

    private readonly Guess[] guesses = Array.ConvertAll(views, view => Guess.Of(view));

    /// <summary>The zeros that a view needs on each side.</summary>
    public static int Margin => 2 * TLanes.Count;

    /// <summary>Whether a window holds a pair of rays for every pixel of a tile.</summary>
    public static bool Fits(in ParallelView<T> view)
    {
        var guess = Guess.Of(view);
        long span = ((TLanes.Count - 1) * guess.PerColumn) + ((TileRows - 1) * Math.Abs(guess.PerRow));
        return span <= ((2 * TLanes.Count) - 2) * OneRay;
    }

    /// <summary>Writes, for each pixel of a tile, the sum of the rays' values times their overlaps with it.</summary>
    /// <param name="values">A row for each view.</param>
    /// <param name="top">The tile's first row.</param>
    /// <param name="left">Its first column.</param>
    /// <param name="tile">Gets its rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(PaddedRows<T> values, int top, int left, T* tile)
    {
        TLanes sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        TLanes pixels = TLanes.Indices * TLanes.Integer(ParallelView<T>.One);
        for (int place = 0; place < views.Length; place++)
        {
            ref readonly ParallelView<T> view = ref views[place];
            ref readonly Guess guess = ref guesses[place];
            long corner = guess.AtOrigin + (left * guess.PerColumn) + (top * guess.PerRow);
            long first = (corner + guess.LowestInTile) >> GuessBits;
            for (long ray = first, stop = Math.Min(first + guess.Rays, values.Length); ray < stop; ray += 2)
            {
                if (ray <= -Margin) continue;

                var window = new Window(values.Row(place) + ray, view);
                TLanes guessed = TLanes.Integer(corner - (first << GuessBits)) + (TLanes.Indices * TLanes.Integer(guess.PerColumn));
                TLanes edges = TLanes.Integer(view.LeftEdge(ray, top) + view.Width - (left * ParallelView<T>.One)) - pixels;
                TLanes guessedPerRow = TLanes.Integer(guess.PerRow);
                TLanes step = TLanes.Integer(view.Step);
                sum0 = window.AddPair(sum0, guessed, edges);
                sum1 = window.AddPair(sum1, guessed += guessedPerRow, edges += step);
                sum2 = window.AddPair(sum2, guessed += guessedPerRow, edges += step);
                sum3 = window.AddPair(sum3, guessed + guessedPerRow, edges + step);
            }
        }

        TLanes.Store(sum0, tile);
        TLanes.Store(sum1, tile + TLanes.Count);
        TLanes.Store(sum2, tile + (2 * TLanes.Count));
        TLanes.Store(sum3, tile + (3 * TLanes.Count));
    }

    /// <summary>The first ray that can meet a pixel is the whole part of AtOrigin + column · PerColumn + row · PerRow.</summary>
    /// <param name="AtOrigin">For the first pixel.</param>
    /// <param name="PerColumn">What each column adds.</param>
    /// <param name="PerRow">What each row adds.</param>
    /// <param name="LowestInTile">The least that the rows of a tile add.</param>
    /// <param name="Rays">How many can meet one pixel, counted from the guess.</param>
    private readonly record struct Guess(long AtOrigin, long PerColumn, long PerRow, long LowestInTile, int Rays)
    {
        public static Guess Of(in ParallelView<T> view)
        {
            double spacing = view.Spacing;
            long perRow = Fixed(-view.Step / spacing);
            return new(
                AtOrigin: Fixed(((-view.Width - view.Start) / spacing) + 1 - GuessError),
                PerColumn: Fixed(ParallelView<T>.One / spacing),
                perRow,
                LowestInTile: Math.Min((TileRows - 1) * perRow, 0),
                Rays: (int)Math.Ceiling(((ParallelView<T>.One + view.Width) / spacing) + (2 * GuessError)));
        }

        private static long Fixed(double rays) => (long)Math.Round(rays * OneRay);
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Window(T* first, in ParallelView<T> view)
    {
        private readonly TLanes lower = TLanes.Load(first);
        private readonly TLanes upper = TLanes.Load(first + TLanes.Count);
        private readonly TLanes spacing = TLanes.Integer(view.Spacing);
        private readonly TLanes width = TLanes.Integer(view.Width);
        private readonly TLanes widthAndPixel = TLanes.Integer(view.Width + ParallelView<T>.One);

        /// <summary>The edges are the right ones of the window's first ray, counted from the left of each pixel.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes AddPair(TLanes sum, TLanes guessed, TLanes edges)
        {
            TLanes rays = guessed >>> GuessBits;
            edges += rays * spacing;
            sum = TLanes.AddMultiple(sum, Overlap(edges), TLanes.Pick(lower, upper, rays));
            return TLanes.AddMultiple(sum, Overlap(edges + spacing), TLanes.Pick(lower, upper, rays + TLanes.Integer(1)));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private TLanes Overlap(TLanes edges)
        {
            TLanes fromNearerSide = TLanes.Min(edges, widthAndPixel - edges);
            return TLanes.Max(TLanes.Min(fromNearerSide, width), default);
        }
    }
}
