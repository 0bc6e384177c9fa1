namespace PrePdhg.Cli.Running;

/// <summary>Where the command writes.</summary>
/// <param name="Output">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="Width">The columns of the screen that standard error shows on, or null where it is a file or a pipe.</param>
internal sealed record Terminal(TextWriter Output, TextWriter Error, Func<int>? Width = null)
{
    /// <summary>For the ranks that do not report.</summary>
    public static Terminal Silent { get; } = new(TextWriter.Null, TextWriter.Null);
}
