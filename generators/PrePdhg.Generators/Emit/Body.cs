namespace PrePdhg.Generators.Emit;

/// <summary>The statements of a loop in each version that is written.</summary>
internal sealed record BodyText(string Edge, string? Interior, string? Wide);

/// <summary>One method of the kernel in each of its versions. Equal loops share it.</summary>
internal sealed class Body(int number, string name, BodyText text)
{
    public int Number { get; } = number;

    public string Name { get; } = name;

    public string Edge => text.Edge;

    public string? Interior => text.Interior;

    public string? Wide => text.Wide;

    /// <summary>Whether the iteration of some variant runs it.</summary>
    public bool IsInIteration { get; set; }

    /// <summary>A loop that needs no masks is its own twin.</summary>
    public bool HasEdgeTwin => Edge != Interior;
}
