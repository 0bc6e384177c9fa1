using System.CommandLine;
using PrePdhg.IO;

namespace PrePdhg.Cli.Options;

/// <summary>Settles whether tables have a header and a column of row names.</summary>
internal sealed class TableOptions
{
    private readonly Option<string> header =
        Declare.Value("--header", "yes|no", "Whether a table's first row names its columns. A list such as yes,no goes file by file.");
    private readonly Option<string> index =
        Declare.Value("--index", "yes|no", "Likewise, whether its first column names its rows. Default for both: auto.");

    public Option[] All => [header, index];

    /// <summary>The options for each file, in the order in which the verb reads them.</summary>
    public Func<int, LoadOptions> Read(Given given)
    {
        (bool?[] headers, bool?[] indices) = (Answers(given, header), Answers(given, index));
        static bool? For(bool?[] answers, int file) => answers.ElementAtOrDefault(answers.Length == 1 ? 0 : file);
        return file => new LoadOptions { HasHeader = For(headers, file), HasIndex = For(indices, file) };
    }

    private static bool?[] Answers(Given given, Option<string> option) => Array.ConvertAll(given.Text(option)?.ToLowerInvariant().Split(',')
        ?? [], word => word switch
    {
        "yes" => true,
        "no" => false,
        "auto" => (bool?)null,
        _ => throw given.Refusal(option, "yes, no or auto, or a list of those with one for each file"),
    });
}
