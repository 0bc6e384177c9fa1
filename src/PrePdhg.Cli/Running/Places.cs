namespace PrePdhg.Cli.Running;

/// <summary>Compares paths by where they lead.</summary>
internal static class Places
{
    private const int MostLinks = 40;

    public static bool AreSame(string one, string other) =>
        string.Equals(
            Resolved(one), Resolved(other), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static string Resolved(string path, int links = 0)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder) return full;

        folder = Resolved(folder, links);
        var file = new FileInfo(Path.Join(folder, Path.GetFileName(full)));
        return file.LinkTarget is { } target && links < MostLinks ? Resolved(Path.Combine(folder, target), links + 1) : file.FullName;
    }
}
