using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Numerics.Convolutions;

/// <summary>Builds the part of a grid operator that acts across rows, as a matrix with one entry for each pair of rows.</summary>
internal static class RowMixture
{
    /// <param name="lengths">The axes of the input, without the last.</param>
    /// <param name="sources">For each of those, the <see cref="EdgeIndices"/> that extend it.</param>
    /// <param name="window">The lengths of a window that slides over the extended axes.</param>
    /// <param name="weights">The window's entries, row-major.</param>
    public static SparseMatrix Of(int[] lengths, int[][] sources, int[] window, double[] weights)
    {
        int[] output = Each.Of(lengths.Length, axis => sources[axis].Length - window[axis] + 1);
        int[] taps = [.. Enumerable.Range(0, weights.Length).Where(tap => weights[tap] != 0)];
        List<int> starts = [0];
        List<int> columns = [];
        List<double> values = [];
        for (int row = 0; row < Shapes.Size(output); row++)
        {
            foreach (int tap in taps)
            {
                if (SourceOf(row, tap) is not (>= 0 and var source)) continue;
                columns.Add(source);
                values.Add(weights[tap]);
            }

            starts.Add(columns.Count);
        }

        return SparseMatrix.FromRows(Shapes.Size(lengths), [.. starts], [.. columns], [.. values]);

        int SourceOf(int row, int tap)
        {
            int source = 0;
            for (int axis = lengths.Length - 1, stride = 1; axis >= 0; stride *= lengths[axis--])
            {
                int index = sources[axis][(row % output[axis]) + (tap % window[axis])];
                if (index == EdgeIndices.None) return EdgeIndices.None;
                source += index * stride;
                row /= output[axis];
                tap /= window[axis];
            }

            return source;
        }
    }
}
