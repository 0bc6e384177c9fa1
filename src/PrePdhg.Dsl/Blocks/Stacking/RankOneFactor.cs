using System.Runtime.CompilerServices;

namespace PrePdhg.Blocks.Stacking;

/// <summary>
/// The triangle G with GᵀG = I + qqᵀ, in product form: above its diagonal, Gⱼₖ = βⱼqₖ. With q = R⁻ᵀv, GR is the factor after
/// one more row v. Its entries come from sums of squares alone, so unlike Woodbury's formula it bears a nearly singular R.
/// </summary>
internal sealed class RankOneFactor(int order)
{
    private readonly double[] betas = new double[order];
    private readonly double[] inverseDiagonal = new double[order];

    /// <summary>Fill it, and then call <see cref="Factor"/>.</summary>
    public double[] Q { get; } = new double[order];

    public double DiagonalAt(int j) => 1 / inverseDiagonal[j];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        double length = 1;
        for (int j = 0; j < Q.Length; j++)
        {
            double longer = Math.Sqrt((length * length) + (Q[j] * Q[j]));
            inverseDiagonal[j] = length / longer;
            betas[j] = Q[j] / (length * longer);
            length = longer;
        }
    }

    /// <summary>x ← G⁻ᵀx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveTransposed(double[] x)
    {
        double sum = 0;
        for (int j = 0; j < Q.Length; j++)
        {
            x[j] = (x[j] - (Q[j] * sum)) * inverseDiagonal[j];
            sum += betas[j] * x[j];
        }
    }

    /// <summary>x ← G⁻¹x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] x)
    {
        double sum = 0;
        for (int j = Q.Length - 1; j >= 0; j--)
        {
            x[j] = (x[j] - (betas[j] * sum)) * inverseDiagonal[j];
            sum += Q[j] * x[j];
        }
    }
}
