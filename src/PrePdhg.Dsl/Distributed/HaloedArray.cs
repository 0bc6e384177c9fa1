using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Distributed;

/// <summary>A rank's own data, which is not copied, between the slices that it has fetched from the others.</summary>
internal sealed class HaloedArray : DataArray
{
    private readonly DataArray own;
    private readonly Partition partition;
    private readonly int sliceLength;
    private readonly double[] halo;

    /// <param name="own">Checked data that fills the shape, perhaps by repeating.</param>
    /// <param name="shape">That of the rank's own slices.</param>
    /// <param name="partition">All ranks must create the array together.</param>
    public HaloedArray(DataArray own, int[] shape, Partition partition)
        : base(partition.Resized(shape, partition.Held.Length))
    {
        this.own = own;
        this.partition = partition;
        IsComplex = own.IsComplex;
        (int items, sliceLength) = partition.LayoutOf(shape);
        halo = GC.AllocateArray<double>(items * HaloLength, pinned: true);
        for (int item = 0; item < items; item++) Fetch(item);
    }

    public DataArray Own => own;

    /// <summary>Whether its data is shorter than the slab.</summary>
    public bool IsRepeated => own.Count < Count / partition.Held.Length * partition.Own.Length;

    public override bool IsSingle => own.IsSingle;

    private int OwnLength => partition.Own.Length * sliceLength;

    private int HaloLength => (partition.Held.Length * sliceLength) - OwnLength;

    private int LeadLength => (partition.Own.Start - partition.Held.Start) * sliceLength;

    public override DataArray Dense() => this;

    public override int FindBreach(Rule rule, double largest) => -1;

    public override void CopyTo<T>(long start, Span<T> target)
    {
        for (int run; !target.IsEmpty; start += run, target = target[run..])
        {
            (int item, int place) = Math.DivRem((int)(start % Count), OwnLength + HaloLength);
            bool isOwn = place >= LeadLength && place < LeadLength + OwnLength;
            int end = place < LeadLength ? LeadLength : isOwn ? LeadLength + OwnLength : OwnLength + HaloLength;
            run = Math.Min(target.Length, end - place);
            if (isOwn) own.CopyTo(((long)item * OwnLength) + place - LeadLength, target[..run]);
            else TensorPrimitives.ConvertTruncating<double, T>(halo.AsSpan(HaloIndexOf(item, place), run), target);
        }
    }

    /// <summary>That of the whole array, from all ranks together.</summary>
    public Digest WholeDigest()
    {
        Digest sum = default;
        for (long item = 0; item < Count / (OwnLength + HaloLength); item++)
        {
            sum += Digest.Of(own, item * OwnLength, OwnLength, ((item * partition.Slices) + partition.Own.Start) * sliceLength);
        }

        Span<long> parts = [unchecked((long)sum.Exact), unchecked((long)sum.Rounded)];
        partition.Peers.Sum(parts);
        return unchecked(new Digest((ulong)parts[0], (ulong)parts[1]));
    }

    private int HaloIndexOf(int item, int place) => (item * HaloLength) + (place < LeadLength ? place : place - OwnLength);

    private void Fetch(int item)
    {
        (Traffic[] sent, Traffic[] received) = partition.HaloTraffic();
        double[] BufferFor(Traffic each) => GC.AllocateUninitializedArray<double>(each.Slices.Length * sliceLength, pinned: true);
        double[][] copies = Array.ConvertAll(sent, BufferFor);
        foreach ((Traffic each, double[] copy) in sent.Zip(copies))
        {
            own.CopyTo<double>(((long)item * OwnLength) + ((each.Slices.Start - partition.Own.Start) * sliceLength), copy);
        }

        int PlaceOf(Traffic each) => HaloIndexOf(item, (each.Slices.Start - partition.Held.Start) * sliceLength);
        partition.Peers.Exchange(
            [.. sent.Zip(copies, (each, copy) => Parcel.Of(each.Rank, copy, 0, copy.Length))],
            [.. received.Select(each => Parcel.Of(each.Rank, halo, PlaceOf(each), each.Slices.Length * sliceLength))]);
        GC.KeepAlive(copies);
    }
}
