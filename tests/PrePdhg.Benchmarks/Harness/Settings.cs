using System.Globalization;

namespace PrePdhg.Benchmarks.Harness;

/// <summary>What the command line asks for.</summary>
internal sealed record Settings
{
    public const string Usage = """
        dotnet run -c Release --project tests/PrePdhg.Benchmarks -- [GROUP or ROW ...] [options]
        dotnet run -c Release --project tests/PrePdhg.Benchmarks -- paper [--all] [--out DIR] [options]

          --data DIR        the inputs of Liu, Xu and Yin (../shared/data beside the repository)
          --yardstick FILE  the script that times the hand-written kernel (../shared/yardstick/run)
          --tool FILE       an installed prepdhg (one is packed from this clone and installed in a temporary folder)
          --repeats N       timed runs of each side (5, or 1 with --quick)
          --cap SECONDS     the most time for PDLP (300, or 10 with --quick), for release 1.1.0 (60) and for each run of paper (none)
          --quick           small sizes and no warm-up: shows that the rows work, not how fast they are
          --all             matrices: also each data set; paper: also the runs that take more than a few minutes
          --python FILE     toolbox: an interpreter that has its peers (artifacts/peers/bin/python)
          --out DIR         paper: the folder for the plots (artifacts/paper)
        """;

    public static string Root { get; } = FindRoot();

    public string[] Names { get; private init; } = [];

    public string Data { get; private init; } = Path.GetFullPath("../shared/data", Root);

    public string Yardstick { get; private init; } = Path.GetFullPath("../shared/yardstick/run", Root);

    public string Python { get; private init; } = Path.GetFullPath("artifacts/peers/bin/python", Root);

    public string? Tool { get; private init; }

    public string Out { get; private init; } = Path.GetFullPath("artifacts/paper", Root);

    public TimeSpan? Cap { get; private init; }

    public bool Quick { get; private init; }

    /// <summary>Whether both sides have run already, so that they need no untimed run.</summary>
    public bool IsWarm { get; init; }

    public bool All { get; private init; }

    public bool Help { get; private init; }

    public int Repeats => GivenRepeats ?? Pick(5, 1);

    private int? GivenRepeats { get; init; }

    public static Settings Parse(string[] words)
    {
        var settings = new Settings();
        var rest = new Queue<string>(words);
        while (rest.TryDequeue(out string? word))
        {
            string Value() => rest.TryDequeue(out string? value) ? value : throw new ArgumentException($"{word} needs a value.");
            int Count() => int.TryParse(Value(), CultureInfo.InvariantCulture, out int count) && count > 0
                ? count
                : throw new ArgumentException($"{word} needs a positive whole number.");
            settings = word switch
            {
                "--data" => settings with { Data = Path.GetFullPath(Value()) },
                "--yardstick" => settings with { Yardstick = Path.GetFullPath(Value()) },
                "--python" => settings with { Python = Path.GetFullPath(Value()) },
                "--tool" => settings with { Tool = Path.GetFullPath(Value()) },
                "--out" => settings with { Out = Path.GetFullPath(Value()) },
                "--repeats" => settings with { GivenRepeats = Count() },
                "--cap" => settings with { Cap = TimeSpan.FromSeconds(Count()) },
                "--quick" => settings with { Quick = true },
                "--all" => settings with { All = true },
                "--help" or "-h" => settings with { Help = true },
                ['-', ..] => throw new ArgumentException($"{word} is no option; --help lists them."),
                _ => settings with { Names = [.. settings.Names, word] },
            };
        }

        return settings;
    }

    /// <summary>The same, for work that is too long to run more than once.</summary>
    public Settings Once() => this with { Quick = true, GivenRepeats = 1 };

    /// <summary>The same, for work that is too long to time more than once after warming up.</summary>
    public Settings Briefly() => this with { GivenRepeats = 1 };

    public int Pick(int full, int quick) => Quick ? quick : full;

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Join(folder.FullName, "PrePdhg.Dsl.sln"))) folder = folder.Parent;
        return folder?.FullName ?? Environment.CurrentDirectory;
    }
}
