namespace PrePdhg.Cli.Running;

/// <summary>Rewords what the library says to programmers for someone at a prompt.</summary>
internal static class Messages
{
    private static readonly (string Library, string CommandLine)[] Phrases =
    [
        ("Method.Auto", "--method auto"),
        (" without declared metrics", ""),
        ("MaxIterations", "--max-iterations"),
        ("TimeLimit", "--time-limit"),
        ("Set AbsoluteTolerance to what counts as zero.", "Judge the result by its objective."),
        ("Method.IPrePdhg", "--method iprepdhg"),
        ("Method.Pdfp", "--method pdfp"),
        ("Method.Admm(form: AdmmForm.ThreeSubproblems)", "--method admm-three"),
        ("a multiple of SquaredL2", "that of denoise --fidelity l2"),
        ("they are to be normalized", "--normalize is given"),
    ];

    public static string Of(Exception error)
    {
        string message = error is OutOfMemoryException and not InsufficientMemoryException ? "memory ran out" : error.Message;
        int tail = error is ArgumentException ? message.IndexOf(" (Parameter '", StringComparison.Ordinal) : -1;
        return Of(tail < 0 ? message : message[..tail]);
    }

    public static string Of(string message) =>
        Phrases.Aggregate(
            message.ReplaceLineEndings(" "), (text, phrase) => text.Replace(phrase.Library, phrase.CommandLine, StringComparison.Ordinal));
}
