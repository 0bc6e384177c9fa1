using System.Text;

namespace PrePdhg.IO.Files;

/// <summary>A line that is not blank, with its number in the file.</summary>
internal readonly record struct Line(int Number, string Text)
{
    private const int LongestQuote = 40;

    public static string Quote(ReadOnlySpan<char> text) => text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}...'";

    public InvalidDataException Error(string cause) => new($"line {Number}: {cause}");
}

/// <summary>The one place where text is decoded.</summary>
internal static class TextLines
{
    /// <summary>The lines from the start of the stream, however they are encoded and ended.</summary>
    public static IEnumerable<Line> Read(Stream stream)
    {
        using StreamReader reader = Open(stream);
        for (int number = 1; reader.ReadLine() is { } text; number++)
        {
            // Joined files keep their byte-order marks, and DOS programs end a file with Ctrl-Z.
            text = text.Trim('\uFEFF', '\u001A');
            if (text.Contains('\0'))
            {
                throw new Line(number, text).Error("there are zero bytes, so the file is damaged or is not text");
            }

            if (!string.IsNullOrWhiteSpace(text))
            {
                yield return new Line(number, text);
            }
        }
    }

    public static bool LooksLikeText(Stream stream)
    {
        using StreamReader reader = Open(stream);
        Span<char> start = stackalloc char[512];
        return !start[..reader.ReadBlock(start)].ContainsAnyInRange('\0', '\b');
    }

    private static StreamReader Open(Stream stream)
    {
        Span<byte> start = stackalloc byte[4];
        stream.Position = 0;
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        stream.Position = 0;

        // Legacy code pages can pass as UTF-8: they differ only in titles and headers, which are skipped.
        Encoding unmarked = start switch
        {
            [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        return new StreamReader(stream, unmarked, detectEncodingFromByteOrderMarks: true, 1 << 14, leaveOpen: true);
    }
}
