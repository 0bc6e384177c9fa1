using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Sharing;

/// <summary>
/// Solves ∇ᵀ∇φ = r over all ranks, for r less its mean. The DCT of each slice leaves one tridiagonal system for each frequency,
/// whose elimination runs down the ranks and back.
/// </summary>
internal sealed class SlabPoisson<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Partition partition;
    private readonly int[] shape;
    private readonly SlicedGradient gradient;
    private readonly Dct<double> dct;
    private readonly int items;
    private readonly int length;
    private readonly double[] slice;

    // The first has every held slice, since halos are at least one deep. The second has the share of the next slice in each.
    private readonly double[] spectra;
    private readonly double[] shares;

    public SlabPoisson(LinearMap map, BoundModel bound)
    {
        partition = bound.Partition!;
        shape = bound.ShapeOf(map.InputSpaces[map.Variables[0]]);
        int[] lengths = shape[^(partition.Axes - 1)..];
        gradient = SlicedGradient.Of(map, bound, lengths);
        dct = new Dct<double>(lengths, batch: 1);
        (items, length) = partition.LayoutOf(shape);
        slice = new double[length];
        spectra = GC.AllocateArray<double>(Shapes.Size(shape), pinned: true);
        shares = GC.AllocateArray<double>(partition.Held.Length * length, pinned: true);
    }

    private Interval Own => partition.Own;

    private Peers Peers => partition.Peers;

    public void Solve(T[] right, T[] solution, Team team)
    {
        SlabMeans.Fill(partition, shape, right, solution);
        TensorPrimitives.Subtract<T>(right.AsSpan(0, spectra.Length), solution.AsSpan(0, spectra.Length), solution);
        ForSlices(Own, start =>
        {
            TensorPrimitives.ConvertTruncating<T, double>(solution.AsSpan(start, length), slice);
            dct.Forward(slice, slice, team);
            slice.CopyTo(spectra, start);
        });

        for (int turn = 0; turn < Peers.Count; turn++)
        {
            if (turn == Peers.Rank) Eliminate();
            Pass(turn, turn + 1, partition.Owners[turn].Stop - 1);
        }

        for (int turn = Peers.Count - 1; turn >= 0; turn--)
        {
            if (turn == Peers.Rank) Substitute();
            Pass(turn, turn - 1, partition.Owners[turn].Start);
        }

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

    private Parcel ParcelOf(Traffic traffic, double[] pinned, int item) => new(
        traffic.Rank, Marshal.UnsafeAddrOfPinnedArrayElement(pinned, StartOf(item, traffic.Slices.Start)), (long)traffic.Slices.Length * length * sizeof(double));

    private IEnumerable<Parcel> ParcelsOf(Traffic traffic) => Enumerable.Range(0, items).Select(item => ParcelOf(traffic, spectra, item));

    private void Pass(int from, int to, int place)
    {
        if (to < 0 || to == Peers.Count) return;

        var traffic = new Traffic(Peers.Rank == from ? to : from, new Interval(place, place + 1));
        Parcel[] Parcels() => [ParcelOf(traffic, shares, 0), .. ParcelsOf(traffic)];
        Peers.Exchange(Peers.Rank == from ? Parcels() : [], Peers.Rank == to ? Parcels() : []);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate()
    {
        double across = gradient.Across;
        for (int place = Own.Start; place < Own.Stop; place++)
        {
            double toNext = place < partition.Slices - 1 ? across : 0;
            for (int k = 0, at = StartOf(0, place); k < length; k++, at++)
            {
                // The constant frequency is free, and is pinned to zero in the last slice.
                double pivot = gradient.Within[k] + toNext + (place > 0 ? across * (1 - shares[at - length]) : 0);
                double inverse = pivot > 0 ? 1 / pivot : 0;
                shares[at] = pivot > 0 ? toNext / pivot : 0;
                for (int entry = at; entry < spectra.Length; entry += shares.Length)
                {
                    spectra[entry] = inverse * (spectra[entry] + (place > 0 ? across * spectra[entry - length] : 0));
                }
            }
        }
    }

    private void Substitute()
    {
        for (int item = 0; item < items; item++)
        {
            for (int place = Math.Min(Own.Stop, partition.Slices - 1) - 1; place >= Own.Start; place--)
            {
                Span<double> here = spectra.AsSpan(StartOf(item, place), length);
                TensorPrimitives.MultiplyAdd<double>(shares.AsSpan(StartOf(0, place), length), spectra.AsSpan(StartOf(item, place + 1), length), here, here);
            }
        }
    }
}
