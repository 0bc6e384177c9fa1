using System.Text;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Files;

/// <summary>Gives each test a folder of its own.</summary>
public abstract class FileTests : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("prepdhg-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static void AssertRefused(string path, string cause) => AssertRefused(path, cause, () => ArrayReader.Read(path));

    protected static void AssertRefused(string path, string cause, Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Assert.Throws<InputException>(action).Message;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
        Assert.StartsWith(path + ": ", message, StringComparison.Ordinal);
        Assert.Contains(cause, message[path.Length..], StringComparison.Ordinal);
        Assert.DoesNotContain('\n', message);
    }

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    protected string Save(string name, byte[] bytes)
    {
        // Some file systems flush to disk when a file is overwritten in place, which is slow.
        File.Delete(PathOf(name));
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }
}
