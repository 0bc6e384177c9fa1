using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Gridding;

/// <summary>Interpolates complex samples from a fine grid, and spreads them on it by the same taps. Threads change no bit.</summary>
internal sealed unsafe class Gridder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Width = GriddingAxis<T>.FullWidth;
    private const int BandRows = SampleTaps<T>.BandRows;

    private readonly SampleTaps<T> taps;
    private readonly GriddingAxis<T> slices;
    private readonly GriddingAxis<T> rows;
    private readonly GriddingAxis<T> columns;
    private readonly ParallelRange interpolation;
    private readonly ParallelRange spreading;
    private T[] samples = [];
    private (int Real, int Imaginary) starts;

    public Gridder(SampleTaps<T> taps)
    {
        this.taps = taps;
        (slices, rows, columns) = (taps.Slices, taps.Rows, taps.Columns);
        (interpolation, spreading) = (new ParallelRange(InterpolateSome), new ParallelRange(SpreadBands));
        Grid = new T[checked(2 * taps.Points)];
    }

    public T[] Grid { get; }

    private int TapCount => slices.Width * rows.Width * Width;

    private long WorkPerSample => 2L * TapCount;

    /// <param name="values">Takes the samples.</param>
    /// <param name="at">Where their two parts start in it.</param>
    /// <param name="team">The threads.</param>
    public void Interpolate(T[] values, (int Real, int Imaginary) at, Team team)
    {
        (samples, starts) = (values, at);
        interpolation.Run(taps.Order.Length, WorkPerSample, team);
        samples = [];
    }

    /// <summary>The adjoint, which overwrites the grid.</summary>
    public void Spread(T[] values, (int Real, int Imaginary) at, Team team)
    {
        (samples, starts) = (values, at);
        spreading.Run(taps.Bands.Length, ((WorkPerSample * taps.Order.Length) + taps.Points) / taps.Bands.Length, team);
        samples = [];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InterpolateSome(int start, int stop, int thread)
    {
        (nint points, nint length, int height) = (taps.Points, columns.Fine, rows.Width);
        fixed (T* grid = Grid, across = columns.Taps, downward = rows.Taps)
        {
            for (int sample = start; sample < stop; sample++)
            {
                if (Wraps(sample))
                {
                    InterpolateWrapped(sample);
                    continue;
                }

                (Octet<T> real, Octet<T> imaginary) = (default, default);
                T* ofRows = downward + ((nint)sample * height);
                for (int deep = 0; deep < slices.Width; deep++)
                {
                    T* line = grid + PlaceOf(sample, deep, 0, 0);
                    T ofSlice = slices.Taps[(sample * slices.Width) + deep];
                    for (nint down = 0; down < height; down++, line += length)
                    {
                        double weight = double.CreateTruncating(ofSlice * ofRows[down]);
                        real = real.Plus(weight, Octet<T>.Load(line));
                        imaginary = imaginary.Plus(weight, Octet<T>.Load(line + points));
                    }
                }

                var own = Octet<T>.Load(across + ((nint)sample * Width));
                samples[starts.Real + taps.Order[sample]] = real.Dot(own);
                samples[starts.Imaginary + taps.Order[sample]] = imaginary.Dot(own);
            }
        }
    }

    private void SpreadBands(int start, int stop, int thread)
    {
        for (int band = start; band < stop; band++)
        {
            int height = Math.Min(BandRows, rows.Fine - (band * BandRows));
            for (int plane = 0; plane < 2 * slices.Fine; plane++)
            {
                Array.Clear(Grid, ((plane * rows.Fine) + (band * BandRows)) * columns.Fine, height * columns.Fine);
            }

            SpreadBand(band);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadBand(int band)
    {
        (nint points, nint length, int height) = (taps.Points, columns.Fine, rows.Width);
        fixed (T* grid = Grid, across = columns.Taps, downward = rows.Taps)
        {
            foreach (int sample in taps.Bands[band])
            {
                if (Wraps(sample))
                {
                    SpreadWrapped(sample, band);
                    continue;
                }

                var own = Octet<T>.Load(across + ((nint)sample * Width));
                Octet<T> real = default(Octet<T>).Plus(double.CreateTruncating(samples[starts.Real + taps.Order[sample]]), own);
                Octet<T> imaginary = default(Octet<T>).Plus(double.CreateTruncating(samples[starts.Imaginary + taps.Order[sample]]), own);
                int first = Math.Max((band * BandRows) - rows.First[sample], 0);
                int stop = Math.Min(((band + 1) * BandRows) - rows.First[sample], height);
                T* ofRows = downward + ((nint)sample * height);
                for (int deep = 0; deep < slices.Width; deep++)
                {
                    T* line = grid + PlaceOf(sample, deep, first, 0);
                    T ofSlice = slices.Taps[(sample * slices.Width) + deep];
                    for (nint down = first; down < stop; down++, line += length)
                    {
                        double weight = double.CreateTruncating(ofSlice * ofRows[down]);
                        Octet<T>.Load(line).Plus(weight, real).Store(line);
                        Octet<T>.Load(line + points).Plus(weight, imaginary).Store(line + points);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Wraps(int sample) => columns.First[sample] + Width > columns.Fine || rows.First[sample] + rows.Width > rows.Fine;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(int sample, int deep, int down, int across) =>
        (((slices.PlaceOf(sample, deep) * rows.Fine) + rows.PlaceOf(sample, down)) * columns.Fine) + columns.PlaceOf(sample, across);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Place, T Weight) TapOf(int sample, int tap)
    {
        (int deep, int down, int across) = (tap / Width / rows.Width, tap / Width % rows.Width, tap % Width);
        T outer = slices.Taps[(sample * slices.Width) + deep] * rows.Taps[(sample * rows.Width) + down];
        return (PlaceOf(sample, deep, down, across), outer * columns.Taps[(sample * Width) + across]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InterpolateWrapped(int sample)
    {
        (T real, T imaginary) = (T.Zero, T.Zero);
        for (int tap = 0; tap < TapCount; tap++)
        {
            (int place, T weight) = TapOf(sample, tap);
            real += weight * Grid[place];
            imaginary += weight * Grid[taps.Points + place];
        }

        samples[starts.Real + taps.Order[sample]] = real;
        samples[starts.Imaginary + taps.Order[sample]] = imaginary;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadWrapped(int sample, int band)
    {
        (T real, T imaginary) = (samples[starts.Real + taps.Order[sample]], samples[starts.Imaginary + taps.Order[sample]]);
        for (int tap = 0; tap < TapCount; tap++)
        {
            if (rows.PlaceOf(sample, tap / Width % rows.Width) / BandRows != band) continue;

            (int place, T weight) = TapOf(sample, tap);
            Grid[place] += weight * real;
            Grid[taps.Points + place] += weight * imaginary;
        }
    }
}
