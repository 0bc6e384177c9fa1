using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Running;

/// <summary>Keeps the answer of a finished solve when it cannot be written as asked.</summary>
internal static class Rescue
{
    /// <summary>Runs the saving, and returns its fault, whose message says where the answer went instead.</summary>
    public static Exception? Try(Action save, Func<NumericArray> answer, string beside, int? rank)
    {
        try
        {
            save();
            return null;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            string others = rank is null ? "" : ", and each other slab in a like file named by its rank";
            string fate = Keep(answer(), beside, rank) is { } path
                ? $"The solver's own answer is kept in {path}{others}"
                : "No other place took the answer either";
            string message = $"{Messages.Of(error).TrimEnd('.')}. {fate}";
            return error is InputException or InvalidDataException
                ? new InputException(message)
                : new InvalidOperationException(message, error);
        }
    }

    private static string? Keep(NumericArray answer, string beside, int? rank)
    {
        string name = $"prepdhg-rescued-{Guid.NewGuid().ToString("N")[..8]}{(rank is null ? "" : $"-rank{rank}")}.npy";
        return new[] { Path.GetDirectoryName(beside), ".", Path.GetTempPath() }
            .Select(folder => Path.Join(folder, name))
            .FirstOrDefault(path => Takes(path, answer));
    }

    private static bool Takes(string path, NumericArray answer)
    {
        try
        {
            AtomicFile.Replace(path, stream => NpyWriter.Write(stream, answer));
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
