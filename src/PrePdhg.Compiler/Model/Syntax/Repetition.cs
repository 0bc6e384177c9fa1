namespace PrePdhg.Compiler.Model.Syntax;

/// <summary>Terms that differ in their data alone. A plan takes them as one term, with their arguments laid end to end.</summary>
/// <param name="First">The place in the declaration of the first node of the term that stands for them.</param>
/// <param name="Payloads">For each of them, the data of its nodes.</param>
/// <param name="Places">For each of them, its place among all terms as they were declared.</param>
internal sealed record Repetition(int First, object?[][] Payloads, int[] Places)
{
    /// <summary>From this many on, like terms are stacked unasked. Fewer gain more from metrics and steps of their own.</summary>
    private const int Frequent = 32;

    public int Count => Places.Length;

    /// <summary>How many terms a problem has of each signature.</summary>
    public static Dictionary<string, int> CountTerms(Node problem)
    {
        var calls = new BuilderCalls(problem);
        return Tally(calls, calls.Singly.Where(BuilderCalls.AddsTerms));
    }

    /// <summary>The signatures of the terms that are worth stacking.</summary>
    public static string[] FrequentTerms(Node problem)
    {
        var calls = new BuilderCalls(problem);
        Node[] terms = [.. calls.Singly.Where(BuilderCalls.AddsTerms)];
        return terms.Length < Frequent ? [] : [.. Tally(calls, terms).Where(kind => kind.Value >= Frequent).Select(kind => kind.Key)];
    }

    /// <summary>Whether a part of the term has the same data in one of them as in the one before.</summary>
    public bool IsAsBefore(Node part, int member) =>
        member > 0 && part.WithDescendants.All(node => Equals(Payloads[member][node.Id - First], Payloads[member - 1][node.Id - First]));

    private static Dictionary<string, int> Tally(BuilderCalls calls, IEnumerable<Node> terms) =>
        terms.GroupBy(calls.SignatureOf).ToDictionary(kind => kind.Key, kind => kind.Count());
}
