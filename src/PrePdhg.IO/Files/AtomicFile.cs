using System.Text;

namespace PrePdhg.IO.Files;

/// <summary>Replaces a file in one step, so that a failure or an interruption leaves the old one whole.</summary>
internal static class AtomicFile
{
    /// <summary>Checks that <see cref="Replace"/> may write here, and leaves nothing behind.</summary>
    public static void RequireWritable(string path) => Report(path, () =>
    {
        string target = WritableTarget(path);
        File.Create(TemporaryBeside(target), 1, FileOptions.DeleteOnClose).Dispose();
    });

    /// <summary>Writes UTF-8 without a byte-order mark.</summary>
    public static void WriteText(string path, string text) => Replace(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void Replace(string path, Action<Stream> write) => Report(path, () =>
    {
        string target = WritableTarget(path);
        string temporary = TemporaryBeside(target);
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    });

    /// <summary>For a file that several processes write: a free name beside the target, to be given to <see cref="Commit"/>.</summary>
    public static string TemporaryFor(string path) => TemporaryBeside(WritableTarget(path));

    public static void Commit(string temporary, string path)
    {
        string target = WritableTarget(path);
        if (!OperatingSystem.IsWindows() && File.Exists(target)) File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
        File.Move(temporary, target, overwrite: true);
    }

    private static string WritableTarget(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
        {
            throw new InputException($"'{path}' is not a file name");
        }

        // A rename would replace a symbolic link itself, and the user means the file behind it.
        var file = new FileInfo(path);
        string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(target))
        {
            throw new IOException("it is a directory");
        }

        if (Path.GetDirectoryName(target) is "/dev" or "/dev/pts" || file.DirectoryName is "/dev" or "/dev/fd")
        {
            throw new IOException("it is a device, not a file");
        }

        try
        {
            // A rename would also ignore that the file is read-only. Opening it finds that, and a name that is too long.
            File.OpenHandle(target, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
            return target;
        }
        catch (FileNotFoundException)
        {
            return target;
        }
    }

    private static string TemporaryBeside(string target) =>
        Path.Join(Path.GetDirectoryName(target), $".prepdhg-{Guid.NewGuid():N}.tmp");

    /// <summary>Names the file in any fault of the action.</summary>
    public static void Report(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error switch
            {
                DirectoryNotFoundException => "its directory does not exist",
                FileNotFoundException => "its directory takes no new files",
                UnauthorizedAccessException => "permission is denied",
                _ => error.Message,
            };
            throw new InputException($"{path}: cannot be written: {cause}");
        }
    }
}
