namespace PrePdhg.Compiler.Methods;

/// <summary>The steps of a method: fixed ones, or none where they are to be scaled from the data and adapted.</summary>
/// <param name="Fixed">τ for each term, or the single step.</param>
/// <param name="DualRatios">tᵢ/τᵢ for each term.</param>
internal sealed record StepSizes(double[]? Fixed, double[] DualRatios)
{
    /// <summary>Whether a solve may change scheme and margins when it goes badly.</summary>
    public bool IsSafeguarded { get; init; }

    /// <summary>The strong convexity modulus that drives a step schedule; zero for none.</summary>
    public double Modulus { get; init; }
}
