using PrePdhg.Binding;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Certificates.Rows;

/// <summary>
/// Finds the parts of a problem on slabs. Each rank links what it holds, and names pass through the halos until none changes.
/// </summary>
internal static class SlabLinks
{
    /// <summary>A part is named after its first column. This is the name of the rows that depend on none.</summary>
    private const double Unlinked = double.PositiveInfinity;

    /// <param name="blocks">Those of the variables, and then those of the terms.</param>
    /// <param name="bound">Gives their shapes.</param>
    /// <param name="partition">The slabs.</param>
    public static Parts PartsOf(RowBlock[] blocks, BoundModel bound, Partition partition)
    {
        int[][] shapes = Array.ConvertAll(blocks, block => bound.ShapeOf(block.Function.Space));
        int[][] variables = shapes[..bound.Model.X.Length];
        int[] columns = [.. Enumerable.Range(0, variables.Sum(shape => Shapes.Size(shape)))];

        // A piece is a part as far as this rank can see it.
        var links = new Links(columns.Length);
        IEnumerable<int> ofRows = blocks[variables.Length..].SelectMany(block => block.HeldMap!.Link(columns, Use.Forward, links));
        int[] heldPieces = [.. columns, .. ofRows];
        var names = new double[links.Number(heldPieces)];
        Name(names, heldPieces.AsSpan(0, columns.Length), variables, bound, partition);

        var ownPieces = new int[blocks.Sum(block => block.Count)];
        partition.Narrow<int>(heldPieces, shapes, ownPieces);
        var haloRows = new int[names.Length];
        foreach (int piece in heldPieces) haloRows[piece]++;
        foreach (int piece in ownPieces) haloRows[piece]--;

        int[] present = [.. ownPieces.Distinct()];
        double[] ownNames = [.. present.Select(piece => names[piece]).Distinct().Order()];
        IEnumerable<double> inHalo = present.Where(piece => haloRows[piece] > 0).Select(piece => names[piece]);
        double[] sharedNames = Union(inHalo.Append(Unlinked), partition.Peers);

        int[] partOfPiece = Array.ConvertAll(names, name => Array.BinarySearch(ownNames, name));
        int[] slots = Array.ConvertAll(ownNames, name => Math.Max(Array.BinarySearch(sharedNames, name), -1));
        var shared = new SharedParts(partition.Peers, slots, sharedNames.Length);
        return new Parts(Array.ConvertAll(ownPieces, piece => partOfPiece[piece]), ownNames.Length, shared);
    }

    private static void Name(double[] names, ReadOnlySpan<int> pieceOfColumn, int[][] variables, BoundModel bound, Partition partition)
    {
        var order = new RowOrder(bound.Model.X.Select(x => bound.OwnShapeOf(x.Space)), partition);
        double[] own = [.. order.Runs.SelectMany(run => Enumerable.Range(0, run.Length).Select(k => (double)(run.WholeStart + k)))];
        Array.Fill(names, Unlinked);

        bool hasChanged;
        do
        {
            double[] held = partition.Widening.Widen(own, variables);
            hasChanged = false;
            for (int j = 0; j < pieceOfColumn.Length; j++)
            {
                hasChanged |= held[j] < names[pieceOfColumn[j]];
                names[pieceOfColumn[j]] = Math.Min(names[pieceOfColumn[j]], held[j]);
            }

            for (int j = 0; j < pieceOfColumn.Length; j++) held[j] = names[pieceOfColumn[j]];
            partition.Narrow<double>(held, variables, own);
        }
        while (bound.AllReduce.Any(hasChanged));
    }

    // Those of all ranks, once each and in rising order.
    private static double[] Union(IEnumerable<double> names, Peers peers)
    {
        double[] own = [.. names.Distinct()];
        long[] counts = peers.Gather(own.Length);
        var all = new double[counts.Sum()];
        own.CopyTo(all, counts[..peers.Rank].Sum());
        peers.Merge(all);
        return [.. all.Distinct().Order()];
    }
}
