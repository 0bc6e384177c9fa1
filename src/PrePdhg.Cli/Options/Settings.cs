namespace PrePdhg.Cli.Options;

/// <summary>What the options that all verbs share ask for.</summary>
internal sealed record Settings(
    string MethodName, Method Method, SolveOptions Options, bool IsSingle, bool IsInterpreted, bool Explains, bool IsJson)
{
    /// <summary>The tolerance that applies, for the progress bar and the plot.</summary>
    public double Tolerance => Options.Tolerance ?? (IsSingle ? 1e-4 : 1e-6);

    public bool Resumes { get; init; }
}
