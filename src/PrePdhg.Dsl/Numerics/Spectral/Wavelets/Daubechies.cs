namespace PrePdhg.Numerics.Spectral.Wavelets;

/// <summary>The minimum-phase orthonormal low-pass filters with the fewest taps for their vanishing moments.</summary>
internal static class Daubechies
{
    public static double[] LowPass(int vanishingMoments) => vanishingMoments switch
    {
        1 => [0.7071067811865476, 0.7071067811865476],
        2 => [0.48296291314453416, 0.8365163037378079, 0.2241438680420134, -0.12940952255126037],
        3 =>
        [
            0.33267055295008263, 0.8068915093110925, 0.45987750211849154,
            -0.13501102001025458, -0.08544127388202666, 0.03522629188570953,
        ],
        4 =>
        [
            0.2303778133088965, 0.7148465705529157, 0.6308807679298589, -0.027983769416859854,
            -0.18703481171909309, 0.030841381835560764, 0.0328830116668852, -0.010597401785069032,
        ],
        _ => throw new ArgumentOutOfRangeException(nameof(vanishingMoments), vanishingMoments, "Expected 1 to 4 vanishing moments."),
    };
}
