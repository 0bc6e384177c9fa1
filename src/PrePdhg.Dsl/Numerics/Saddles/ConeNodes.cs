using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Numerics.Saddles;

/// <summary>
/// Keeps the block of a cone sparse, after Domahidi, Chu and Boyd. W² is D + uuᵀ − vvᵀ for a diagonal D with D − vvᵀ ≻ 0,
/// and u and v each get a node of their own. To the graph those are two more columns, which touch the cone's rows.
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
            (int ofU, int ofV, int head) = (places[columns + (2 * k)], places[columns + (2 * k) + 1], places[FirstRow + cone[0]]);
            double scale = -diagonal[head];
            double squared = Lorentz.Dot(cone, boosts, boosts);
            double corner = 0.5 / squared;
            double headOfU = Math.Sqrt(squared - corner);
            double gainOfU = 2 * boosts[cone[0]] / headOfU;
            double gainOfV = Math.Sqrt(2 * (1 + corner)) / headOfU;

            (diagonal[ofU], diagonal[ofV], diagonal[head]) = (scale, -scale, -scale * corner);
            (floors[ofU], floors[ofV]) = (scale, LeastShare * scale);
            foreach (int row in cone)
            {
                int place = places[FirstRow + row];
                floors[place] = LeastShare * diagonal[place];
                Entry(place, ofU) = scale * (place == head ? headOfU : gainOfU * boosts[row]);
                Entry(place, ofV) = place == head ? 0 : scale * gainOfV * boosts[row];
            }
        }
    }

    private ref double Entry(int a, int b)
    {
        int later = Math.Max(a, b);
        return ref below.Values[below.RowStarts[later] + below.ColumnsOf(later).BinarySearch(Math.Min(a, b))];
    }
}
