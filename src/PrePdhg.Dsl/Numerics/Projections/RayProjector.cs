using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Projections;

/// <summary>
/// Traces bundles of any rays. A bundle's weights serve eight lanes at once.
/// Threads share out the bundles in a product and the bands in its adjoint, so none adds where another does.
/// </summary>
internal abstract unsafe class RayProjector<T> : Projector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected const int Lanes = Round.Lanes;

    // So many levels of the detector are exchanged together, since their sums lie side by side.
    private const int BlockLevels = 4;

    private readonly ParallelRange gathering;
    private readonly ParallelRange scattering;
    private readonly ParallelRange lengthening;
    private readonly ParallelRange exchanging;
    private AlignedBuffer<T>? sums;
    private T* sinogram;
    private int itemsAtOnce;
    private int band;
    private bool isTransposed;

    protected RayProjector(ScanGeometry scan, int[] inputShape, int[] outputShape, int bandRows)
        : base(scan, inputShape, outputShape)
    {
        Rounds = Round.Plan(scan.Bundling, Items, scan.DetectorRows);

        int sides = scan.IsCone ? 2 : 1;
        RayStrip = new RayStrip<T>(scan.Size, new Mirroring(scan.Slices, sides), bandRows);
        DetectorRows = new Mirroring(scan.DetectorRows, sides);
        SumStride = (nint)(DetectorRows.Levels | 1) * sides * Lanes;
        gathering = new ParallelRange((start, stop, _) => Gather(band, start, stop));
        scattering = new ParallelRange(ScatterBands);
        lengthening = new ParallelRange(Lengthen);
        exchanging = new ParallelRange(Exchange);
    }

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

    protected Mirroring DetectorRows { get; }

    /// <summary>From one bundle's sums to the next. Its levels are odd, so that bundles do not compete for one set of the cache.</summary>
    protected nint SumStride { get; }

    protected Round[] Rounds { get; }

    /// <summary>The number of the round under way.</summary>
    protected int Current { get; private set; }

    protected ReadOnlySpan<Bundle> Bundles => CollectionsMarshal.AsSpan(Scan.Bundling.Bundles);

    /// <summary>
    /// The integrals of that round's bundles, as [bundle][level][side][lane], for a length of 1 in each row of the image.
    /// </summary>
    protected T* Sums => sums!.Start;

    private long SumEntries => Rounds.Select(round => (long)round.Bundles.Length).DefaultIfEmpty().Max() * SumStride;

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
                for (int item = 0; item < Items; item += round.SlicesAtOnce)
                {
                    itemsAtOnce = Math.Min(round.SlicesAtOnce, Items - item);
                    sinogram = sinograms + ((nint)item * (Rows / Items));
                    RayStrip.Show(images + ((nint)item * (Columns / Items)), itemsAtOnce, round.Symmetry);
                    NativeMemory.Clear(Sums, (nuint)((long)round.Bundles.Length * SumStride * sizeof(T)));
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

    /// <summary>The length in one row of the image, of a bundle's ray to this level of the detector.</summary>
    protected abstract double LengthOf(int bundle, int level);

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

        lengthening.Run(round.Bundles.Length, Scan.DetectorRows * Lanes, team);
        exchanging.Run(DetectorRows.Levels, round.Rays.Length, team);
    }

    private void ProjectBack(Round round, Team team)
    {
        exchanging.Run(DetectorRows.Levels, round.Rays.Length, team);
        lengthening.Run(round.Bundles.Length, Scan.DetectorRows * Lanes, team);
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
    private void Lengthen(int start, int stop, int thread)
    {
        int[] bundles = Rounds[Current].Bundles;
        for (int place = start; place < stop; place++)
        {
            T* sum = Sums + (place * SumStride);
            for (int level = 0; level < DetectorRows.Levels; level++)
            {
                double length = LengthOf(bundles[place], level);
                for (int side = 0; side < DetectorRows.Sides; side++, sum += Lanes)
                {
                    default(Octet<T>).Plus(length, Octet<T>.Load(sum)).Store(sum);
                }
            }
        }
    }

    // Between the sums and the sinogram, for some levels of the detector. Rays that coincide share a slot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(int start, int stop, int thread)
    {
        (_, int[] rays, int[] slots, _) = Rounds[Current];
        nint rowStride = (nint)Scan.Views * Scan.Rays;
        nint sumStride = SumStride;
        RowOffsets* rows = stackalloc RowOffsets[2 * BlockLevels];
        for (int first = start; first < stop; first += BlockLevels)
        {
            int count = 0;
            for (int place = first * DetectorRows.Sides; place < Math.Min(first + BlockLevels, stop) * DetectorRows.Sides; place++)
            {
                if (!DetectorRows.Repeats(place)) rows[count++] = new(place * Lanes, DetectorRows.At(place) * rowStride);
            }

            for (int item = 0; item < itemsAtOnce; item++)
            {
                T* integrals = sinogram + (item * Scan.DetectorRows * rowStride);
                T* lanes = Sums + item;
                for (int k = 0; k < rays.Length; k++)
                {
                    T* sum = lanes + (slots[k] / Lanes * sumStride) + (slots[k] % Lanes);
                    T* integral = integrals + rays[k];
                    for (int row = 0; row < count; row++)
                    {
                        if (isTransposed) sum[rows[row].InSums] += integral[rows[row].InSinogram];
                        else integral[rows[row].InSinogram] = sum[rows[row].InSums];
                    }
                }
            }
        }
    }

    private readonly record struct RowOffsets(nint InSums, nint InSinogram);
}
