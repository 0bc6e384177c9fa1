namespace PrePdhg.Integration.Tests;

/// <summary>A release in this repository's history, as .ci/releases lists it.</summary>
internal sealed record Release(string Version, string Commit)
{
    public static Release[] All { get; } =
        [.. File.ReadLines(Path.Join(Repository.Root, ".ci", "releases")).Select(line => line.Split(' ')).Select(Parse)];

    public static Release Of(string version) => All.Single(release => release.Version == version);

    /// <summary>The pages of its manual.</summary>
    public IEnumerable<string> Pages() => Git("ls-tree", "--name-only", Commit, "README.md", "docs/")
        .Split('\n')
        .Where(path => path.EndsWith(".md", StringComparison.Ordinal));

    public string Read(string path) => Git("show", $"{Commit}:{path}");

    private static Release Parse(string[] words) => new(Version: words[0], Commit: words[1]);

    private static string Git(params string[] arguments)
    {
        using var scratch = new Scratch();
        return scratch.Run("git", ["-C", Repository.Root, .. arguments]);
    }
}
