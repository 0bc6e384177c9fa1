using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Numerics.Saddles;

/// <summary>
/// Keeps the block of a cone sparse. W² is I + uuᵀ − vvᵀ, where u and v lie along its only two eigenvectors whose values are not 1,
/// and those each get a node of their own. To the graph they are two more columns, which touch the cone's rows.
/// A split with a small entry at the head would lose twice as many digits whenever the head is eliminated first.
/// </summary>
/// <param name="cones">The rows of each.</param>
/// <param name="columns">Those of the matrix itself.</param>
/// <param name="places">Where each node comes in the order of elimination.</param>
/// <param name="below">The system below its diagonal, in that order. It takes the values of u and v.</param>
internal sealed class ConeNodes(int[][] cones, int columns, int[] places, SparseMatrix below)
{
    /// <summary>A pivot that v lowers may be this small a share of its diagonal entry.</summary>
    private const double LeastShare = 1e-16;

    private int FirstRow => columns + (2 * cones.Length);

    /// <summary>The matrix with those columns.</summary>
    public static SparseMatrix Widened(SparseMatrix matrix, int[][] cones)
    {
        if (cones.Length == 0) return matrix;

        List<int> rows = [.. Enumerable.Range(0, matrix.Rows).SelectMany(i => Enumerable.Repeat(i, matrix.ColumnsOf(i).Length))];
        List<int> indices = [.. matrix.ColumnIndices.AsSpan(0, matrix.EntryCount)];
        for (int node = 0; node < 2 * cones.Length; node++)
        {
            rows.AddRange(cones[node / 2]);
            indices.AddRange(Enumerable.Repeat(matrix.Columns + node, cones[node / 2].Length));
        }

        double[] values = [.. matrix.Values.AsSpan(0, matrix.EntryCount), .. Enumerable.Repeat(1.0, rows.Count - matrix.EntryCount)];
        return SparseAssembly.FromTriplets(matrix.Rows, matrix.Columns + (2 * cones.Length), [.. rows], [.. indices], values);
    }

    /// <param name="boosts">The w of each cone, over the rows.</param>
    /// <param name="diagonal">In the order of elimination. It has −Q on the rows, and takes the rest.</param>
    /// <param name="floors">Likewise, the least size of each pivot.</param>
    public void Write(double[] boosts, double[] diagonal, double[] floors)
    {
        foreach ((int k, int[] cone) in cones.Index())
        {
            (int ofU, int ofV) = (places[columns + (2 * k)], places[columns + (2 * k) + 1]);
            double scale = -diagonal[places[FirstRow + cone[0]]];
            double rest = Lorentz.LengthOfRest(cone, boosts);
            double stretch = boosts[cone[0]] + rest;

            // The eigenvalues are stretch² and its inverse, and the eigenvectors (1, ±rest over its length)/√2.
            double headOfU = Math.Sqrt(rest * stretch);
            double headOfV = headOfU / stretch;
            (diagonal[ofU], diagonal[ofV]) = (scale, -scale);
            (floors[ofU], floors[ofV]) = (scale, LeastShare * scale);
            foreach (int row in cone)
            {
                int place = places[FirstRow + row];
                double share = rest > 0 ? boosts[row] / rest : 0;
                floors[place] = LeastShare * scale;
                Entry(place, ofU) = scale * headOfU * (row == cone[0] ? 1 : share);
                Entry(place, ofV) = scale * headOfV * (row == cone[0] ? 1 : -share);
            }
        }
    }

    private ref double Entry(int a, int b)
    {
        int later = Math.Max(a, b);
        return ref below.Values[below.RowStarts[later] + below.ColumnsOf(later).BinarySearch(Math.Min(a, b))];
    }
}
