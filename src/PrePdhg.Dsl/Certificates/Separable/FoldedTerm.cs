using PrePdhg.Numerics.Written;

namespace PrePdhg.Certificates.Separable;

/// <summary>A term whose operator is a diagonal, and that was added to f.</summary>
/// <param name="FirstRow">Its place among the rows of all terms.</param>
/// <param name="Diagonal">That operator.</param>
/// <param name="Own">Its function.</param>
/// <param name="Before">f without it.</param>
internal sealed record FoldedTerm(int FirstRow, Patch Diagonal, SeparableFunction Own, SeparableFunction Before)
{
    /// <summary>f with it; none if the sum is no <see cref="ScalarFunction"/> somewhere.</summary>
    public SeparableFunction? TryAdd()
    {
        ScalarFunction[] sums = Before.ToArray();
        for (int row = 0; row < Own.Count; row++)
        {
            Own.Read(row, out ScalarFunction own);
            ref ScalarFunction sum = ref sums[Diagonal.FirstColumn + row];
            if (ScalarRules.Through(own, Diagonal.ScaleOfRow(row)) is not { } scaled) return null;
            if (ScalarRules.Sum(sum, scaled) is not { } both) return null;
            sum = both;
        }

        return new SeparableFunction(sums);
    }

    /// <summary>Takes its share out of slopes that the sum has at x, and writes its dual.</summary>
    public void TakeShare(double[] x, double[] slopes, double[] duals)
    {
        for (int row = 0; row < Own.Count; row++)
        {
            int j = Diagonal.FirstColumn + row;
            double gain = Diagonal.ScaleOfRow(row);
            Own.Read(row, out ScalarFunction own);
            Before.Read(j, out ScalarFunction other);
            (double least, double most) = gain == 0 ? own.Slopes(0) : ScalarRules.Through(own, gain)!.Value.Slopes(x[j]);
            double share = ScalarFunction.Clamp(0, least, most);
            if (gain != 0)
            {
                (double leastRest, double mostRest) = other.Slopes(x[j]);
                share = ScalarFunction.Clamp(slopes[j] - ScalarFunction.Clamp(slopes[j] - share, leastRest, mostRest), least, most);
                slopes[j] -= share;
            }

            duals[FirstRow + row] = gain == 0 ? share : share / gain;
        }
    }
}
