namespace PrePdhg.IO.Files;

/// <summary>Tells a slight overshoot, which any sharpened picture has, from values that integer samples cannot hold.</summary>
internal static class Clipping
{
    private const double FarOut = 0.5;
    private const double SlightShareOfSpan = 0.05;
    private const double FewShareOfValues = 0.01;

    public static string? Warning(string path, double[] values, SampleType type)
    {
        (double lower, double upper) = (type.Least / type.FullScale, type.Greatest / type.FullScale);
        (double least, double greatest) = (values.Min(), values.Max());
        double slight = Math.Max(SlightShareOfSpan * (greatest - least), 1 / type.FullScale);
        if (least >= lower - Math.Min(slight, FarOut) && greatest <= upper + Math.Min(slight, FarOut)) return null;

        int clipped = values.Count(value => value < lower - slight || value > upper + slight);
        if (least >= lower - FarOut && greatest <= upper + FarOut && clipped <= FewShareOfValues * values.Length) return null;
        return FormattableString.Invariant(
            $"{path} holds values from {lower:G2} to {upper:G2}, so the result, from {least:G4} to {greatest:G4}, is clipped; .npy keeps it whole.");
    }
}
