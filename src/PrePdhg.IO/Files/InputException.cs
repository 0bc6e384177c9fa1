namespace PrePdhg.IO.Files;

/// <summary>Bad input, described in one line that names the file and the cause.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(OneLine(message), cause)
{
    // Messages quote paths and file contents, which may hold line breaks or terminal escapes.
    private static string OneLine(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' ? ' ' : letter));
}
