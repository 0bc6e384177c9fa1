using System.Globalization;
using System.IO.Compression;

namespace PrePdhg.Verdicts.Tests;

/// <summary>A test that needs a program of the Netlib collection, which is not part of the repository.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class NetlibFactAttribute : FactAttribute
{
    public NetlibFactAttribute(string name)
    {
        Name = name;
        if (PathOf(name) is null) Skip = $"There is no shared/data/netlib/{name}.mps.gz beside the repository.";
    }

    public string Name { get; }

    public static string PathOf(string name)
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            string path = Path.Join(folder.FullName, "shared", "data", "netlib", name + ".mps.gz");
            if (File.Exists(path)) return path;
        }

        return null;
    }
}

/// <summary>A gzipped MPS file with rows, columns and right-hand sides only, so that x ≥ 0.</summary>
internal sealed class MpsProgram
{
    private readonly Dictionary<string, (char Kind, Dictionary<int, double> Entries, double[] Side)> rows = [];
    private readonly List<string> columns = [];

    public MpsProgram(string path)
    {
        string section = "";
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        foreach (string line in reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
        {
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (line[0] != ' ') section = words[0];
            else if (section == "ROWS") rows[words[1]] = (words[0][0], [], [0]);
            else ReadEntries(section, words);
        }
    }

    public Problem Problem => Problem.Over(columns.Count)
        .F(Linear(Dense(rows.Values.First(row => row.Kind == 'N').Entries)) + NonNegative)
        .G(Answers.Rows([.. Constraints.Select(row => Dense(row.Entries))])
            >> Box(Bounds('L', double.NegativeInfinity), Bounds('G', double.PositiveInfinity)));

    private IEnumerable<(char Kind, Dictionary<int, double> Entries, double[] Side)> Constraints =>
        rows.Values.Where(row => row.Kind != 'N');

    /// <summary>The largest miss of a row, against its bound and its own terms, or against 1 if they are less.</summary>
    public double WorstMiss(double[] x) => Constraints.Max(row =>
    {
        double excess = row.Entries.Sum(entry => entry.Value * x[entry.Key]) - row.Side[0];
        double size = Math.Abs(row.Side[0]) + row.Entries.Sum(entry => Math.Abs(entry.Value * x[entry.Key]));
        return (row.Kind == 'L' ? excess : row.Kind == 'G' ? -excess : Math.Abs(excess)) / Math.Max(size, 1);
    });

    private void ReadEntries(string section, string[] words)
    {
        Assert.True(section is "COLUMNS" or "RHS", $"The section {section} is not read.");
        if (section == "COLUMNS" && columns.LastOrDefault() != words[0]) columns.Add(words[0]);
        for (int k = words.Length % 2; k < words.Length; k += 2)
        {
            double value = double.Parse(words[k + 1], CultureInfo.InvariantCulture);
            if (section == "RHS") rows[words[k]].Side[0] = value;
            else rows[words[k]].Entries[columns.Count - 1] = value;
        }
    }

    private double[] Dense(Dictionary<int, double> entries) => [.. columns.Select((_, j) => entries.GetValueOrDefault(j))];

    private double[] Bounds(char openKind, double open) => [.. Constraints.Select(row => row.Kind == openKind ? open : row.Side[0])];
}
