using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Projections;

/// <summary>
/// The exact lengths of rays in pixels, worked out as they are needed. A bundle's weights serve eight lanes at once.
/// Threads share out the bundles in a product and the bands in its adjoint, so none adds where another does.
/// </summary>
internal abstract unsafe class RayProjector<T> : FlatOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected const int Lanes = Round.Lanes;

    private readonly int items;
    private readonly ParallelRange gathering;
    private readonly ParallelRange scattering;
    private readonly ParallelRange stretching;
    private readonly ParallelRange exchanging;
    private AlignedBuffer<T>? sums;
    private T* sinogram;
    private int itemsAtOnce;
    private int band;
    private bool isTransposed;

    protected RayProjector(ScanGeometry scan, int[] inputShape, int[] outputShape, int bandRows)
        : base(inputShape, outputShape, new(IsStencil: false, GridRank: -1))
    {
        Scan = scan;
        items = Columns / Shapes.Size(scan.ImageShape);
        Rounds = Round.Plan(scan.Bundling, items, scan.DetectorRows);
        RayStrip = new RayStrip<T>(scan.Size, scan.Slices, scan.IsCone, bandRows);
        gathering = new ParallelRange((start, stop, _) => Gather(band, start, stop));
        scattering = new ParallelRange(ScatterBands);
        stretching = new ParallelRange(Stretch);
        exchanging = new ParallelRange(Exchange);
    }

    public ScanGeometry Scan { get; }

    public override double Bytes
    {
        get
        {
            double ofRays = Scan.Bundling.BundleOfRay.Length * ((3.0 * sizeof(int)) + sizeof(byte));
            double ofBundles = (double)Bundles.Length * (sizeof(Bundle) + sizeof(int));
            return RayStrip.Bytes + (SumEntries * sizeof(T)) + ofRays + ofBundles;
        }
    }

    protected RayStrip<T> RayStrip { get; }

    protected Round[] Rounds { get; }

    /// <summary>The number of the round under way.</summary>
    protected int Current { get; private set; }

    protected ReadOnlySpan<Bundle> Bundles => CollectionsMarshal.AsSpan(Scan.Bundling.Bundles);

    /// <summary>
    /// The integrals of that round's bundles, as [bundle][detector row][lane], for a length of 1 in each row of the image.
    /// </summary>
    protected T* Sums => sums!.Start;

    private long SumEntries => Rounds.Select(round => (long)round.Bundles.Length).DefaultIfEmpty().Max() * Scan.DetectorRows * Lanes;

    /// <summary>No entry is negative, so absolute products are plain ones.</summary>
    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        isTransposed = use.Has(Use.Transposed);
        LineGrid.Require(input, isTransposed ? Rows : Columns);
        Array.Clear(output, 0, CountOut(use));
        sums ??= new AlignedBuffer<T>(SumEntries);
        fixed (T* images = isTransposed ? output : input, sinograms = isTransposed ? input : output)
        {
            for (Current = 0; Current < Rounds.Length; Current++)
            {
                Round round = Rounds[Current];
                for (int item = 0; item < items; item += round.SlicesAtOnce)
                {
                    itemsAtOnce = Math.Min(round.SlicesAtOnce, items - item);
                    sinogram = sinograms + ((nint)item * (Rows / items));
                    RayStrip.Show(images + ((nint)item * (Columns / items)), itemsAtOnce, round.Symmetry);
                    NativeMemory.Clear(Sums, (nuint)((long)round.Bundles.Length * Scan.DetectorRows * Lanes * sizeof(T)));
                    if (isTransposed) ProjectBack(round, team);
                    else Project(round, team);
                }
            }
        }
    }

    /// <summary>
    /// Adds a band of the strip to the sums of some of the round's bundles. The range is in an order of the projector's choice.
    /// </summary>
    protected abstract void Gather(int band, int start, int stop);

    /// <summary>Adds the sums of all the round's bundles to a band.</summary>
    protected abstract void Scatter(int band);

    /// <summary>The length in one row of the image, of a bundle's ray to this detector row.</summary>
    protected abstract double LengthOf(int bundle, int detectorRow);

    private void Project(Round round, Team team)
    {
        for (int row = 0; row < Scan.Size; row += RayStrip.MostRows)
        {
            RayStrip.MoveTo(row);
            RayStrip.Fill(team);
            for (band = 0; band < RayStrip.Bands; band++)
            {
                gathering.Run(round.Bundles.Length, (long)RayStrip.BandRows * Scan.DetectorRows, team);
            }
        }

        stretching.Run(round.Bundles.Length, Scan.DetectorRows * Lanes, team);
        exchanging.Run(Scan.DetectorRows, round.Rays.Length, team);
    }

    private void ProjectBack(Round round, Team team)
    {
        exchanging.Run(Scan.DetectorRows, round.Rays.Length, team);
        stretching.Run(round.Bundles.Length, Scan.DetectorRows * Lanes, team);
        for (int row = 0; row < Scan.Size; row += RayStrip.MostRows)
        {
            RayStrip.MoveTo(row);
            scattering.Run(RayStrip.Bands, (long)round.Bundles.Length * RayStrip.BandRows * Scan.DetectorRows, team);
            RayStrip.Fold(team);
        }
    }

    private void ScatterBands(int start, int stop, int thread)
    {
        for (int each = start; each < stop; each++)
        {
            RayStrip.Clear(each);
            Scatter(each);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Stretch(int start, int stop, int thread)
    {
        int[] bundles = Rounds[Current].Bundles;
        T* sum = Sums + ((nint)start * Scan.DetectorRows * Lanes);
        for (int place = start; place < stop; place++)
        {
            for (int row = 0; row < Scan.DetectorRows; row++, sum += Lanes)
            {
                default(Octet<T>).Plus(LengthOf(bundles[place], row), Octet<T>.Load(sum)).Store(sum);
            }
        }
    }

    // Between the sums and the sinogram, for some detector rows. Rays that coincide share a slot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(int start, int stop, int thread)
    {
        (_, int[] rays, int[] slots, _) = Rounds[Current];
        nint rows = Scan.DetectorRows;
        for (int row = start; row < stop; row++)
        {
            for (int item = 0; item < itemsAtOnce; item++)
            {
                T* integrals = sinogram + (((item * rows) + row) * Scan.Views * Scan.Rays);
                T* lanes = Sums + (row * Lanes) + item;
                for (int k = 0; k < rays.Length; k++)
                {
                    T* sum = lanes + ((slots[k] & -Lanes) * rows) + (slots[k] & (Lanes - 1));
                    if (isTransposed) *sum += integrals[rays[k]];
                    else integrals[rays[k]] = *sum;
                }
            }
        }
    }
}
