namespace PrePdhg.IO.Files;

internal static class Palette
{
    /// <summary>Whether any entry, which starts with its three colours, is not grey.</summary>
    public static bool HasColour(ReadOnlySpan<byte> entries, int entrySize)
    {
        for (; entries.Length >= entrySize; entries = entries[entrySize..])
        {
            if (entries[0] != entries[1] || entries[0] != entries[2])
            {
                return true;
            }
        }

        return false;
    }
}
