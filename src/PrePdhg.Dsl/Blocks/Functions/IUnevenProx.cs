namespace PrePdhg.Blocks.Functions;

/// <summary>
/// The prox of a function that couples all its entries, under a penalty for each. For a polyhedral function, ADMM needs that
/// to tell the entries that lie on a face from those that move along it.
/// </summary>
internal interface IUnevenProx
{
    /// <summary>Finds argmin over p of weight · h(p) + ½ Σ penaltyᵢ (pᵢ − yᵢ)², and the slope penalty · (y − p) there.</summary>
    void Step(ReadOnlySpan<double> y, ReadOnlySpan<double> penalties, double weight, Span<double> point, Span<double> slope);
}

/// <summary>The projection on a simplex or on a ball of the 1-norm, where each entry gives way by θ over its penalty.</summary>
/// <param name="total">The sum, or the radius.</param>
/// <param name="isSigned">Whether it is the ball.</param>
internal sealed class UnevenThreshold(double total, bool isSigned) : IUnevenProx
{
    public void Step(ReadOnlySpan<double> y, ReadOnlySpan<double> penalties, double weight, Span<double> point, Span<double> slope)
    {
        double theta = Threshold(y, penalties);
        for (int i = 0; i < y.Length; i++)
        {
            double sign = isSigned && y[i] < 0 ? -1 : 1;
            point[i] = sign * Math.Max((sign * y[i]) - (theta / penalties[i]), 0);
            slope[i] = sign * Math.Min(sign * y[i] * penalties[i], theta);
        }
    }

    // Michelot's iteration: each θ is a lower bound, and it is exact once no further entry drops out.
    private double Threshold(ReadOnlySpan<double> y, ReadOnlySpan<double> penalties)
    {
        double theta = isSigned ? 0 : double.NegativeInfinity;
        for (int kept = -1; ;)
        {
            (double sum, double give, int count) = (0, 0, 0);
            for (int i = 0; i < y.Length; i++)
            {
                double value = isSigned ? Math.Abs(y[i]) : y[i];
                if (value * penalties[i] >= theta) (sum, give, count) = (sum + value, give + (1 / penalties[i]), count + 1);
            }

            if (count == kept || count == 0) return theta;
            (kept, theta) = (count, Math.Max(theta, (sum - total) / give));
        }
    }
}

/// <summary>The prox of the largest size, by Moreau's identity: its slopes are a ball of the 1-norm.</summary>
internal sealed class UnevenMaxNorm(int count) : IUnevenProx
{
    private readonly double[] scaled = new double[count];
    private readonly double[] inverses = new double[count];

    public void Step(ReadOnlySpan<double> y, ReadOnlySpan<double> penalties, double weight, Span<double> point, Span<double> slope)
    {
        for (int i = 0; i < y.Length; i++) (scaled[i], inverses[i]) = (y[i] * penalties[i], 1 / penalties[i]);
        new UnevenThreshold(weight, isSigned: true).Step(scaled, inverses, weight: 1, point: slope, slope: point);
    }
}
