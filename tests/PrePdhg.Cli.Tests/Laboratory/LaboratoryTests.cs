using PrePdhg.Cli.Tests.Commands;
using PrePdhg.Cli.Tests.Files;

namespace PrePdhg.Cli.Tests.Laboratory;

/// <summary>In a command line, @/ stands for the folder of the files that make_fixtures.py writes.</summary>
public abstract class LaboratoryTests : CommandTests
{
    protected static string Lab(string name) => Path.GetFullPath(Fixture.PathOf($"../../Laboratory/Files/{name}"));

    protected static string[] NamesLike(params string[] patterns) =>
        [.. patterns.SelectMany(pattern => Directory.GetFiles(Lab(""), pattern)).Select(Path.GetFileName).Order()];

    protected override string Expand(string word) => word.StartsWith("@/", StringComparison.Ordinal) ? Lab(word[2..]) : base.Expand(word);
}
