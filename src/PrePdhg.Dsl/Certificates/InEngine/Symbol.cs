namespace PrePdhg.Certificates.InEngine;

/// <summary>AᵀA on one variable as a function of the frequency, taken as if it were the same all over the grid.</summary>
/// <param name="AtZero">Its value for constants.</param>
/// <param name="Rises">How it grows with the second difference along each axis.</param>
/// <param name="Mean">Its mean over all frequencies.</param>
internal sealed record Symbol(double AtZero, double[] Rises, double Mean)
{
    /// <summary>A smaller share of the mean is the rounding of the sums.</summary>
    private const double Noise = 1e-5;

    public double Largest => AtZero + (4 * Rises.Sum()) + (Quartic * Math.Pow(4 * Rank, 2));

    /// <summary>How much it grows from zero to a frequency of about one radian a point.</summary>
    public double Stiffness => Rises.DefaultIfEmpty().Average() + Quartic;

    /// <summary>The numbers of a <see cref="Compiler.Ir.LaplacianSolve"/> that divides by about this.</summary>
    public double[] Factors
    {
        get
        {
            if (Quartic == 0) return [AtZero, .. Rises, 1, 0];

            // The roots of AtZero + rise · L + Quartic · L², or twice their modulus if they are complex.
            double rise = Rises.Average();
            double discriminant = (rise * rise) - (4 * AtZero * Quartic);
            double far = discriminant > 0 ? (rise + Math.Sqrt(discriminant)) / (2 * Quartic) : Math.Sqrt(AtZero / Quartic);
            double near = far > 0 ? AtZero / (Quartic * far) : 0;
            return [near, .. Rises.Select(_ => 1.0), Quartic * far, Quartic];
        }
    }

    private int Rank => Rises.Length;

    /// <summary>The multiple of L² that makes up the rest of the mean, for the Laplacian L.</summary>
    private double Quartic => Mean - AtZero - (2 * Rises.Sum()) is var rest && rest > Noise * Mean && Rank > 0
        ? rest / ((4 * Rank * Rank) + (2 * Rank))
        : 0;

    public static Symbol Flat(double level, int rank) => new(level, new double[rank], level);

    public Symbol Raised(double level) => this with { AtZero = AtZero + level, Mean = Mean + level };

    public Symbol Plus(double factor, Symbol other) => new(
        AtZero + (factor * other.AtZero),
        [.. Rises.Zip(other.Rises, (own, theirs) => own + (factor * theirs))],
        Mean + (factor * other.Mean));
}
