namespace PrePdhg.Cli.Tests.Published;

/// <summary>
/// A test on the inputs of Liu, Xu and Yin, which are not ours to distribute. It is skipped unless they lie in ../shared/data.
/// </summary>
internal sealed class PublishedDataFactAttribute : FactAttribute
{
    public PublishedDataFactAttribute() => Skip = Directory.Exists(Folder) ? null : "There is no ../shared/data beside the repository.";

    public static string Folder { get; } = FindFolder();

    private static string FindFolder()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (root is not null && !File.Exists(Path.Join(root.FullName, "PrePdhg.Dsl.sln"))) root = root.Parent;
        return root?.Parent is { } beside ? Path.Join(beside.FullName, "shared", "data") : null;
    }
}
