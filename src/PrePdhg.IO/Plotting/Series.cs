namespace PrePdhg.IO.Plotting;

/// <summary>One named line of a chart.</summary>
internal sealed record Series(string Name, double[] X, double[] Y);
