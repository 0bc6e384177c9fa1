using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Saddles;

/// <summary>Nodes in a linked list for each degree, so that one of least degree is quick to find.</summary>
internal sealed class DegreeLists
{
    private const int None = -1;

    private readonly int[] heads;
    private readonly int[] next;
    private readonly int[] previous;
    private readonly int[] degrees;
    private int least;

    public DegreeLists(int nodes)
    {
        heads = new int[nodes + 1];
        Array.Fill(heads, None);
        next = new int[nodes];
        previous = new int[nodes];
        degrees = new int[nodes];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DegreeOf(int node) => degrees[node];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int node, int degree)
    {
        degrees[node] = degree;
        previous[node] = None;
        next[node] = heads[degree];
        if (heads[degree] != None) previous[heads[degree]] = node;
        heads[degree] = node;
        least = Math.Min(least, degree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int node)
    {
        if (previous[node] == None) heads[degrees[node]] = next[node];
        else next[previous[node]] = next[node];
        if (next[node] != None) previous[next[node]] = previous[node];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TakeLeast()
    {
        while (heads[least] == None) least++;
        int node = heads[least];
        Remove(node);
        return node;
    }
}
