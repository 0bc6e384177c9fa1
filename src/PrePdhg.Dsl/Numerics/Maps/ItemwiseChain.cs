using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>
/// A chain that makes several complex items of one array and then takes each alone, as coils, a transform and a mask do.
/// It runs an item at a time, so nothing between its factors is larger than one item. Small items go to a thread each, and are
/// visited and added in their order, so that threads change no bit.
/// </summary>
internal sealed class ItemwiseChain<T> : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Threads share the work on a longer item, and so need no buffers of their own.</summary>
    private const int LongestForOneThread = 1 << 19;

    private readonly FlatOperator<T>? head;
    private readonly FlatOperator<T>[] tail;
    private readonly List<Workspace> workspaces;
    private readonly int count;
    private readonly int itemLength;
    private readonly T[] source;
    private T[]? normalSum;
    private Pass pass;
    private int visited;
    private int finished;

    private ItemwiseChain(FlatOperator<T>? head, FlatOperator<T>[] tail, FlatOperator<T>[][] byItem)
    {
        this.head = head;
        this.tail = tail;
        count = byItem[0].Length;
        itemLength = tail.Max(factor => factor.Rows) / count;
        workspaces = [new Workspace(byItem, itemLength)];
        source = new T[head?.Rows ?? 0];
    }

    /// <summary>The entries of an item at its longest.</summary>
    public int ItemLength => itemLength;

    private int PartLength => tail[^1].Rows / count / 2;

    /// <summary>None for any other chain.</summary>
    public static ItemwiseChain<T>? TryCreate(FlatOperator<T>[] chain)
    {
        int first = Array.FindIndex(chain, factor => factor is ComplexProduct<T> && factor.Rows > factor.Columns);
        if (first < 0 || first == chain.Length - 1) return null;

        int count = chain[first].Rows / chain[first].Columns;
        if (chain[(first + 1)..].Any(factor => factor.InputShape is not [2, var items, ..] || items != count)) return null;

        FlatOperator<T>[]?[] byItem = Array.ConvertAll(chain[first..], factor => factor.ByItem(count));
        return byItem.Contains(null) ? null : new(first == 0 ? null : ChainOperator<T>.Of(chain[..first]), chain[first..], byItem!);
    }

    public void Apply(T[] input, T[] output, Use use, Team team)
    {
        if (use.Has(Use.Transposed))
        {
            Run(new Pass(From: null, Image: input, Visitor: null, Sum: head is null ? output : source, team));
            head?.Apply(source, output, Use.Transposed, team);
            return;
        }

        head?.Apply(input, source, Use.Forward, team);
        Run(new Pass(From: head is null ? input : source, Image: output, Visitor: null, Sum: null, team));
    }

    public void ApplyNormal(T[] input, T[]? output, Team team, IImageVisitor<T>? visitor, T[]? scratch)
    {
        head?.Apply(input, source, Use.Forward, team);
        T[]? sum = head is null || output is null ? output : normalSum ??= new T[source.Length];
        Run(new Pass(From: head is null ? input : source, Image: null, visitor, sum, team, scratch));
        if (output is not null) head?.Apply(sum!, output, Use.Transposed, team);
    }

    void IParallelWork.Run(int piece, int thread)
    {
        if (Reaches(ref finished, piece - workspaces.Count + 1)) RunItem(piece, workspaces[piece % workspaces.Count], Team.Solo);
    }

    private void Run(Pass next)
    {
        (pass, visited, finished) = (next, 0, 0);
        int threads = itemLength > LongestForOneThread ? 1 : Math.Min(next.Team.Size, count);
        while (workspaces.Count < threads) AddWorkspace();

        if (threads > 1) next.Team.Run(this, count);
        for (int item = 0; item < count && threads == 1; item++) RunItem(item, workspaces[0], next.Team);

        // The arrays may be a probe's, which must not outlive it.
        pass = default;
    }

    private void AddWorkspace() =>
        workspaces.Add(new Workspace(Array.ConvertAll(tail, factor => factor.ByItem(count)!), itemLength));

    private void RunItem(int item, Workspace space, Team team)
    {
        T[] buffer = space == workspaces[0] ? pass.Scratch ?? space.Buffer : space.Buffer;
        if (pass.From is not null) space.Forward(item, pass.From, buffer, team);
        if (pass.Visitor is not null && !Reaches(ref visited, item)) return;
        for (int part = 0; part < 2; part++)
        {
            int start = ((part * count) + item) * PartLength;
            Span<T> own = buffer.AsSpan(part * PartLength, PartLength);
            if (pass.From is null) pass.Image.AsSpan(start, PartLength).CopyTo(own);
            else if (pass.Image is not null) own.CopyTo(pass.Image.AsSpan(start));
            pass.Visitor?.Visit(start, own);
        }

        if (pass.Visitor is not null) Volatile.Write(ref visited, item + 1);
        if (pass.Sum is not null) space.Backward(item, buffer, team);
        if (!Reaches(ref finished, item)) return;

        Span<T> sum = pass.Sum is null ? [] : pass.Sum.AsSpan(0, tail[0].Columns);
        if (item == 0) buffer.AsSpan(0, sum.Length).CopyTo(sum);
        else TensorPrimitives.Add<T>(sum, buffer.AsSpan(0, sum.Length), sum);
        Volatile.Write(ref finished, item + 1);
    }

    // It waits for earlier items, and gives up if one of them has thrown.
    private bool Reaches(ref int counter, int value)
    {
        var waiting = default(Backoff);
        while (Volatile.Read(ref counter) < value && !pass.Team.Failed) waiting.Pause();
        return !pass.Team.Failed;
    }

    /// <param name="From">What the items are made of; none if they are read from the image.</param>
    /// <param name="Image">Takes the items, or gives them.</param>
    /// <param name="Visitor">Sees them.</param>
    /// <param name="Sum">Takes the adjoint.</param>
    /// <param name="Team">The threads.</param>
    /// <param name="Scratch">A buffer for one item, if the caller lends one.</param>
    private readonly record struct Pass(T[]? From, T[]? Image, IImageVisitor<T>? Visitor, T[]? Sum, Team Team, T[]? Scratch = null);

    /// <summary>Each factor for each item. They work in place, which keeps the item in the cache.</summary>
    private sealed class Workspace(FlatOperator<T>[][] factors, int length)
    {
        public T[] Buffer => field ??= new T[length];

        public void Forward(int item, T[] from, T[] buffer, Team team)
        {
            for (int k = 0; k < factors.Length; k++) factors[k][item].Apply(k == 0 ? from : buffer, buffer, Use.Forward, team);
        }

        public void Backward(int item, T[] buffer, Team team)
        {
            for (int k = factors.Length - 1; k >= 0; k--) factors[k][item].Apply(buffer, buffer, Use.Transposed, team);
        }
    }
}
