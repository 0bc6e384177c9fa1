using System.Text;
using PrePdhg.Compiler;

namespace PrePdhg.Generators.Emit;

/// <summary>Indented lines of C#.</summary>
internal sealed class CodeWriter
{
    private readonly StringBuilder text = new();
    private int depth;

    /// <summary>Writes one or more lines.</summary>
    public CodeWriter Line(string lines = "")
    {
        Interruption.Check();
        foreach (string line in lines.Split('\n')) text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');
        return this;
    }

    /// <summary>An empty line, unless a block has just been opened.</summary>
    public CodeWriter Gap() => text[text.Length - 2] == '{' ? this : Line();

    public CodeWriter Open(string header)
    {
        Line(header).Line("{");
        depth++;
        return this;
    }

    public CodeWriter Close(string after = "")
    {
        depth--;
        return Line("}" + after);
    }

    public string Finish()
    {
        while (depth > 0) Close();
        return text.ToString();
    }
}
