using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Saddles;

/// <summary>
/// Orders the nodes of a graph so that eliminating them adds few edges: always the one with the fewest neighbours next.
/// The neighbours of an eliminated node form a clique, which is kept as one list. Degrees are the upper bounds of Amestoy, Davis and Duff.
/// </summary>
internal sealed class MinimumDegree
{
    /// <summary>About what it keeps for each node: three lists with their headers, and nine numbers.</summary>
    public const int NodeBytes = 140;

    /// <summary>A node with more neighbours than this, and than twice the root of all nodes, goes last unexamined.</summary>
    private const int Crowded = 200;

    /// <summary>Once a clique holds this share of the nodes that are left, no order keeps those sparse.</summary>
    private const double Dense = 0.7;

    /// <summary>Finding the order may cost as much as this many factorisations.</summary>
    private const double Effort = 3;

    private readonly int[][] neighbours;
    private readonly int[] neighbourCounts;
    private readonly int[][] cliques;
    private readonly int[] cliqueCounts;
    private readonly int[]?[] members;
    private readonly int[] outside;
    private readonly int[] outsideRound;
    private readonly int[] joinedRound;
    private readonly bool[] isGone;
    private readonly DegreeLists lists;
    private readonly int[] found;
    private int round;
    private long visits;

    private MinimumDegree(int[][] graph)
    {
        int nodes = graph.Length;
        neighbours = graph;
        neighbourCounts = Array.ConvertAll(graph, list => list.Length);
        cliques = new int[nodes][];
        Array.Fill(cliques, []);
        cliqueCounts = new int[nodes];
        members = new int[nodes][];
        outside = new int[nodes];
        outsideRound = new int[nodes];
        joinedRound = new int[nodes];
        isGone = new bool[nodes];
        found = new int[nodes];
        lists = new DegreeLists(nodes);
    }

    /// <summary>The order, or none once a factorisation in it is seen to cost too much. It uses the lists up.</summary>
    /// <param name="graph">The neighbours of each node.</param>
    /// <param name="leading">So many nodes, no two of them neighbours, go before all others unless they are crowded.</param>
    /// <param name="mostCost">For one factorisation.</param>
    public static int[]? TryOrder(int[][] graph, int leading, double mostCost) => new MinimumDegree(graph).Order(leading, mostCost);

    public static double CrowdAmong(int nodes) => Math.Max(Crowded, 2 * Math.Sqrt(nodes));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[]? Order(int leading, double mostCost)
    {
        var order = new int[neighbours.Length];
        double limit = CrowdAmong(order.Length);
        int live = order.Length;
        for (int node = order.Length - 1; node >= 0; node--)
        {
            isGone[node] = neighbourCounts[node] > limit;
            if (isGone[node]) order[--live] = node;
            else lists.Add(node, node < leading ? 0 : Math.Max(neighbourCounts[node], 1));
        }

        double cost = 0;
        for (int next = 0; next < live; next++)
        {
            if (next % 256 == 0) StopScope.Poll();
            order[next] = lists.TakeLeast();
            double size = Eliminate(order[next], live - next - 1);

            // The clique is still to be eliminated, which takes at least as much as a dense factorisation.
            cost += SparseLdl.RunCost * size * size / 2;
            if (cost + (SparseLdl.RunCost * size * size * size / 6) > 2 * mostCost || 4 * visits > Effort * mostCost) return null;
            if (size < Crowded / 4 || size < Dense * (live - next - 1)) continue;
            while (++next < live) order[next] = lists.TakeLeast();
        }

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Eliminate(int pivot, int remaining)
    {
        round++;
        isGone[pivot] = true;
        int size = Join(neighbours[pivot].AsSpan(0, neighbourCounts[pivot]), 0);
        foreach (int clique in cliques[pivot].AsSpan(0, cliqueCounts[pivot]))
        {
            size = Join(members[clique], size);
            members[clique] = null;
        }

        int[] joined = found[..size];
        foreach (int node in joined)
        {
            visits += 8 + cliqueCounts[node] + neighbourCounts[node];
            CountOutside(node);
        }

        foreach (int node in joined)
        {
            int beyond = Math.Min(PruneNeighbours(node) + PruneCliques(node, pivot), lists.DegreeOf(node));
            lists.Remove(node);
            lists.Add(node, Math.Max(Math.Min(beyond + size - 1, remaining - 1), 1));
        }

        members[pivot] = joined;
        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Join(ReadOnlySpan<int> nodes, int count)
    {
        foreach (int node in nodes)
        {
            if (isGone[node] || joinedRound[node] == round) continue;
            joinedRound[node] = round;
            found[count++] = node;
        }

        return count;
    }

    // Leaves, for each clique that the new one meets, how many of its members lie outside the new one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountOutside(int node)
    {
        foreach (int clique in cliques[node].AsSpan(0, cliqueCounts[node]))
        {
            if (members[clique] is not { } all) continue;
            outside[clique] = (outsideRound[clique] == round ? outside[clique] : all.Length) - 1;
            outsideRound[clique] = round;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PruneNeighbours(int node)
    {
        int[] list = neighbours[node];
        int kept = 0;
        foreach (int other in list.AsSpan(0, neighbourCounts[node]))
        {
            if (!isGone[other] && joinedRound[other] != round) list[kept++] = other;
        }

        return neighbourCounts[node] = kept;
    }

    // Drops the cliques that the new one contains, and adds the new one. It gives how many other nodes the rest reach.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PruneCliques(int node, int pivot)
    {
        int[] list = cliques[node];
        int kept = 0;
        long reach = 0;
        foreach (int clique in list.AsSpan(0, cliqueCounts[node]))
        {
            if (outside[clique] == 0) members[clique] = null;
            if (members[clique] is null) continue;
            list[kept++] = clique;
            reach += outside[clique];
        }

        if (kept == list.Length) Array.Resize(ref cliques[node], (2 * kept) + 2);
        cliques[node][kept] = pivot;
        cliqueCounts[node] = kept + 1;
        return (int)Math.Min(reach, found.Length);
    }
}
