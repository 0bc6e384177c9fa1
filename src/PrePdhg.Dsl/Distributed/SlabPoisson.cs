using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Distributed;

/// <summary>
/// Solves (α + ∇ᵀ∇)φ = r over all ranks; if α is zero, for r less its mean and φ without one.
/// The DCT of each slice leaves one tridiagonal system for
/// each frequency. Their elimination runs down the ranks and back in bands of frequencies, so that all ranks are soon at work.
/// </summary>
internal sealed class SlabPoisson<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int BandsPerRank = 4;
    private const int NarrowestBand = 64;

    private readonly Partition partition;
    private readonly Dct<double> dct;
    private readonly int items;
    private readonly int length;
    private readonly int bands;
    private readonly double[] slice;

    // The first has every held slice, since halos are at least one deep. The second has the share of the next slice in each.
    private readonly double[] spectra;
    private readonly double[] shares;

    /// <param name="shape">That of φ on the held slices.</param>
    /// <param name="partition">The slabs.</param>
    public SlabPoisson(int[] shape, Partition partition)
    {
        this.partition = partition;
        Lengths = shape[^(partition.Axes - 1)..];
        dct = new Dct<double>(Lengths, batch: 1);
        (items, length) = partition.LayoutOf(shape);
        bands = Math.Clamp(length / NarrowestBand, 1, BandsPerRank * Peers.Count);
        slice = new double[length];
        spectra = GC.AllocateArray<double>(Shapes.Size(shape), pinned: true);
        shares = GC.AllocateArray<double>(partition.Held.Length * length, pinned: true);
    }

    /// <summary>The axes of a slice.</summary>
    public int[] Lengths { get; }

    private Interval Own => partition.Own;

    private Peers Peers => partition.Peers;

    /// <summary>The right side and the solution may be one array.</summary>
    public void Solve(SlicedGradient gradient, double shift, T[] right, T[] solution, Team team, double factor = 1)
    {
        ForSlices(Own, start =>
        {
            TensorPrimitives.ConvertTruncating<T, double>(right.AsSpan(start, length), slice);
            dct.Forward(slice, slice, team);
            TensorPrimitives.Multiply(slice, factor, spectra.AsSpan(start, length));
        });

        if (shift == 0) RemoveMeans();
        Sweep(direction: 1, band => Eliminate(gradient, shift, band));
        Sweep(direction: -1, Substitute);
        if (shift == 0) RemoveMeans();

        (Traffic[] sent, Traffic[] received) = partition.HaloTraffic();
        Peers.Exchange([.. sent.SelectMany(ParcelsOf)], [.. received.SelectMany(ParcelsOf)]);
        ForSlices(partition.Held, start =>
        {
            spectra.AsSpan(start, length).CopyTo(slice);
            dct.Inverse(slice, slice, team);
            TensorPrimitives.ConvertTruncating<double, T>(slice, solution.AsSpan(start, length));
        });
    }

    private int StartOf(int item, int place) => ((item * partition.Held.Length) + place - partition.Held.Start) * length;

    private void ForSlices(Interval slices, Action<int> work)
    {
        for (int each = 0; each < items * slices.Length; each++) work(StartOf(each / slices.Length, slices.Start + (each % slices.Length)));
    }

    // An item's mean lies in the first frequency of its slices.
    private void RemoveMeans()
    {
        var sums = new long[items * ExactSum.Length];
        Span<long> SumAt(int start) => sums.AsSpan(start / shares.Length * ExactSum.Length, ExactSum.Length);
        ForSlices(Own, start => ExactSum.Add(SumAt(start), spectra[start]));
        Peers.Sum(sums);
        ForSlices(Own, start => spectra[start] -= ExactSum.Value(SumAt(start)) / partition.Slices);
    }

    private IEnumerable<Parcel> ParcelsOf(Traffic traffic) =>
        from item in Enumerable.Range(0, items)
        select Parcel.Of(traffic.Rank, spectra, StartOf(item, traffic.Slices.Start), traffic.Slices.Length * length);

    // A rank takes a band one turn after the rank before it, which hands it that band of their boundary.
    private void Sweep(int direction, Action<Interval> work)
    {
        int delay = direction > 0 ? Peers.Rank : Peers.Count - 1 - Peers.Rank;
        int last = direction > 0 ? Own.Stop - 1 : Own.Start;
        int beforeFirst = direction > 0 ? Own.Start - 1 : Own.Stop;
        for (int turn = 0; turn < bands + Peers.Count - 1; turn++)
        {
            Interval band = BandOf(turn - delay);
            if (band.Length > 0) work(band);
            Interval next = BandOf(turn - delay + 1);
            Peers.Exchange(Boundary(Peers.Rank + direction, last, band), Boundary(Peers.Rank - direction, beforeFirst, next));
        }
    }

    private Interval BandOf(int index) =>
        index < 0 || index >= bands ? default : new((int)((long)index * length / bands), (int)((index + 1L) * length / bands));

    private Parcel[] Boundary(int rank, int place, Interval band)
    {
        if (rank < 0 || rank == Peers.Count || band.Length == 0) return [];

        Parcel Of(double[] pinned, int item) => Parcel.Of(rank, pinned, StartOf(item, place) + band.Start, band.Length);
        return [Of(shares, 0), .. Enumerable.Range(0, items).Select(item => Of(spectra, item))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(SlicedGradient gradient, double shift, Interval band)
    {
        double across = gradient.Across;
        for (int place = Own.Start; place < Own.Stop; place++)
        {
            double toNext = place < partition.Slices - 1 ? across : 0;
            for (int k = band.Start, at = StartOf(0, place) + k; k < band.Stop; k++, at++)
            {
                // The constant frequency is free, and is pinned to zero in the last slice.
                double pivot = shift + gradient.Within[k] + toNext + (place > 0 ? across * (1 - shares[at - length]) : 0);
                double inverse = pivot > 0 ? 1 / pivot : 0;
                shares[at] = pivot > 0 ? toNext / pivot : 0;
                for (int entry = at; entry < spectra.Length; entry += shares.Length)
                {
                    spectra[entry] = inverse * (spectra[entry] + (place > 0 ? across * spectra[entry - length] : 0));
                }
            }
        }
    }

    private void Substitute(Interval band)
    {
        Span<double> BandIn(double[] values, int item, int place) => values.AsSpan(StartOf(item, place) + band.Start, band.Length);
        for (int item = 0; item < items; item++)
        {
            for (int place = Math.Min(Own.Stop, partition.Slices - 1) - 1; place >= Own.Start; place--)
            {
                Span<double> here = BandIn(spectra, item, place);
                TensorPrimitives.MultiplyAdd<double>(BandIn(shares, 0, place), BandIn(spectra, item, place + 1), here, here);
            }
        }
    }
}
