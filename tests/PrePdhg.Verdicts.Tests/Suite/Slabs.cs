using System.Numerics;
using PrePdhg.Distributed;
using PrePdhg.Mpi.Tests;
using PrePdhg.Solving;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Deals out the rows of an instance's grid between ranks, and joins their answers.</summary>
internal sealed class Slabs(Instance whole, int ranks)
{
    private readonly int axis = whole.Shape.Length - 2;
    private readonly int rows = (int)whole.Shape[^2];
    private readonly int columns = (int)whole.Shape[^1];

    /// <summary>The first rank's solution, with the whole of x.</summary>
    public (Solution<T> Solution, double[] X) Solve<T>(Func<Instance, Solver<T>> create, SolveOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solution<T>[] parts = ThreadPeers.Run(ranks, peers =>
            new Split(peers, axis).Create(() => create(SlabOf(peers.Rank))).Solve(options));
        Queue<T>[] answers = Array.ConvertAll(parts, part => new Queue<T>(part.X));
        return (parts[0], [.. whole.F.Entries.Select((_, index) => double.CreateTruncating(answers[OwnerOf(index)].Dequeue()))]);
    }

    private int OwnerOf(int index) => index / columns % rows * ranks / rows;

    private Instance SlabOf(int rank)
    {
        Part Cut(Part part) => part with { Entries = [.. part.Entries.Where((_, index) => OwnerOf(index) == rank)] };
        int thickness = Enumerable.Range(0, rows).Count(row => OwnerOf(row * columns) == rank);
        return whole with { Shape = [.. whole.Shape[..axis], thickness, columns], F = Cut(whole.F), G = Cut(whole.G), H = Cut(whole.H) };
    }
}
