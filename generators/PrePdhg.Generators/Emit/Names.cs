using Microsoft.CodeAnalysis.CSharp;

namespace PrePdhg.Generators.Emit;

/// <summary>Hands out the identifiers of one method, each once.</summary>
internal sealed class Names(params string[] reserved)
{
    private readonly HashSet<string> taken = [.. reserved];

    /// <summary>The wish if it is a free identifier, and otherwise it or the fallback with a number.</summary>
    public string New(string wish, string fallback = "number")
    {
        string stem = SyntaxFacts.IsValidIdentifier(wish) ? wish : fallback, name = stem;
        for (int count = 2; SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None || !taken.Add(name); count++)
        {
            name = stem + "_" + Literals.Of(count);
        }

        return name;
    }
}
