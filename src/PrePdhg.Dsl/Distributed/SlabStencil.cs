using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Distributed;

/// <summary>
/// A stencil across slices that is not fused, such as one that wraps around. It fetches all that it reads from the owners, so its
/// product is right in the whole halo. All ranks must take it together.
/// </summary>
internal sealed class SlabStencil<T> : FlatOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Partition partition;
    private readonly Stencil stencil;
    private readonly int margin;
    private readonly StencilOperator<T> onHeld;
    private readonly StencilOperator<T> onWindow;
    private readonly Interval window;
    private readonly int sliceLength;
    private readonly Move[] moves;
    private readonly T[] wideInput;
    private readonly T[] wideOutput;

    /// <param name="stencil">The stencil.</param>
    /// <param name="onHeld">Its operator on the slab with its halo, as if that were the whole grid.</param>
    /// <param name="partition">The slabs.</param>
    /// <param name="evaluate">Gives its weights.</param>
    public SlabStencil(Stencil stencil, StencilOperator<T> onHeld, Partition partition, Func<Expr, double> evaluate)
        : base(onHeld.InputShape, onHeld.OutputShape, onHeld.Traits)
    {
        (this.stencil, this.onHeld, this.partition) = (stencil, onHeld, partition);
        IEnumerable<StencilTap> taps = stencil.Taps.Concat(stencil.Transposed().Taps);
        IEnumerable<Offset> reached = taps.SelectMany(tap => new[] { tap.Offset, tap.Reach.Low, tap.Reach.High });
        margin = reached.Max(offset => Math.Abs(stencil.Rank == 3 ? offset.Z : offset.Y));
        window = WindowOf(partition.Peers.Rank);
        sliceLength = partition.LayoutOf(InputShape).SliceLength;
        moves = [.. Enumerable.Range(0, partition.Peers.Count).SelectMany(MovesTo).Where(move => move.From == Rank || move.To == Rank)];

        int[] Widened(int[] shape) => partition.Resized(shape, window.Length);
        onWindow = new StencilOperator<T>(stencil, Widened(InputShape), Widened(OutputShape), evaluate);
        wideInput = GC.AllocateArray<T>(Math.Max(onWindow.Rows, onWindow.Columns), pinned: true);
        wideOutput = new T[wideInput.Length];
    }

    public override double Bytes => 2.0 * wideInput.Length * Unsafe.SizeOf<T>();

    private int Rank => partition.Peers.Rank;

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        (Interval own, Interval held) = (partition.Own, partition.Held);
        int ItemsOf(Use product) => CountOut(product) / sliceLength / held.Length;
        int StartIn(int item, int slice) => ((item * held.Length) + slice - held.Start) * sliceLength;

        int inputs = ItemsOf(use ^ Use.Transposed);
        for (int item = 0; item < inputs; item++)
        {
            Array.Copy(input, StartIn(item, own.Start), wideInput, StartOf(item, own.Start), own.Length * sliceLength);
        }

        Fetch(inputs);

        onWindow.Apply(wideInput, wideOutput, use, team);
        for (int item = 0; item < ItemsOf(use); item++)
        {
            Array.Copy(wideOutput, StartOf(item, held.Start), output, StartIn(item, held.Start), held.Length * sliceLength);
        }
    }

    public override int[] Link(int[] inputs, Use use, Links links) => onHeld.Link(inputs, use, links);

    private int StartOf(int item, int slice) => ((item * window.Length) + slice - window.Start) * sliceLength;

    // The slices that a rank's product reads. If the stencil wraps around, they may lie beyond both ends of the axis.
    private Interval WindowOf(int rank)
    {
        var wide = new Interval(partition.Holders[rank].Start - margin, partition.Holders[rank].Stop + margin);
        return stencil.IsPeriodic ? wide : wide.Overlap(new(0, partition.Slices));
    }

    private IEnumerable<Move> MovesTo(int rank)
    {
        int mostTurns = (margin / partition.Slices) + 1;
        return from turn in Enumerable.Range(-mostTurns, (2 * mostTurns) + 1)
               from owner in partition.Owners.Index()
               let shift = turn * partition.Slices
               let slices = WindowOf(rank).Overlap(new(owner.Item.Start + shift, owner.Item.Stop + shift))
               where slices.Length > 0 && (owner.Index != rank || turn != 0)
               select new Move(owner.Index, rank, slices.Start - shift, slices);
    }

    private void Fetch(int items)
    {
        List<Parcel> sent = [];
        List<Parcel> received = [];
        foreach (Move move in moves)
        {
            int length = move.Target.Length * sliceLength;
            Parcel ParcelOf(int rank, int start) => Parcel.Of(rank, wideInput, start, length);
            for (int item = 0; item < items; item++)
            {
                (int source, int target) = (StartOf(item, move.Source), StartOf(item, move.Target.Start));
                if (move.From == move.To) Array.Copy(wideInput, source, wideInput, target, length);
                else if (move.From == Rank) sent.Add(ParcelOf(move.To, source));
                else received.Add(ParcelOf(move.From, target));
            }
        }

        partition.Peers.Exchange(sent, received);
    }

    /// <param name="From">The rank that owns some slices.</param>
    /// <param name="To">The rank that reads them.</param>
    /// <param name="Source">The first of them.</param>
    /// <param name="Target">Where they lie in that rank's window.</param>
    private readonly record struct Move(int From, int To, int Source, Interval Target);
}
