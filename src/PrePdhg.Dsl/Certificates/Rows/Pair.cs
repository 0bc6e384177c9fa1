namespace PrePdhg.Certificates.Rows;

/// <summary>A point, counted from an origin, and a slope, each over all rows.</summary>
internal sealed record Pair(double[] Point, double[] Slope)
{
    public Pair(int rows)
        : this(new double[rows], new double[rows])
    {
    }
}

/// <summary>Where tangents are taken.</summary>
/// <param name="Origin">Where their height is read.</param>
/// <param name="Contact">About where they touch, counted from the origin.</param>
/// <param name="Penalties">What weighs slope against point in each row.</param>
internal sealed record Touch(double[] Origin, double[] Contact, double[] Penalties)
{
    /// <summary>Otherwise a bound that the contact does not lie on counts as infinite.</summary>
    public bool KeepsAllBounds { get; init; }

    /// <summary>Whether each function is replaced by the indicator of its domain.</summary>
    public bool IsOfDomain { get; init; }
}
