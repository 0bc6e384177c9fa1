namespace PrePdhg.Cli.Files;

/// <summary>Row-major values. A colour array has red, green and blue along its first axis.</summary>
internal sealed record NumericArray(double[] Values, int[] Lengths, SampleFormat Format, bool IsColour)
{
    /// <summary>Opacity in [0, 1], one value a pixel, or null for a file without it.</summary>
    public double[]? Alpha { get; init; }

    /// <summary>The imaginary parts, or null for real values.</summary>
    public double[]? Imaginary { get; init; }

    /// <summary>The lengths of the three axes of space in the BART file that it came from.</summary>
    public int[]? BartSpace { get; init; }
}
