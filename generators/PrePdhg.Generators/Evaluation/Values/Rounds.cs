using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Evaluation.Values;

/// <summary>
/// Loops whose length only the run time knows. Each is read with no round, one round, and so on up to a few. Those stand for any
/// number, because nothing that could count them survives a round.
/// </summary>
/// <param name="most">The most rounds that such a loop is read with.</param>
internal sealed class Rounds(int most)
{
    private int innermost;

    public int Most => most;

    /// <summary>The clock by which all that is created is dated. It ticks when a round or a watch begins.</summary>
    public int Now { get; private set; }

    public bool IsRunning => innermost > 0;

    /// <summary>The first such loop that was met.</summary>
    public SyntaxNode? FirstLoop { get; set; }

    /// <summary>Those that are recording.</summary>
    public List<Watch> Watches { get; } = [];

    public int Tick() => ++Now;

    /// <summary>Whether something that was created at that time is older than the present round.</summary>
    public bool Outlives(int birth) => birth < innermost;

    public bool Run(Func<bool> round)
    {
        int outer = innermost;
        innermost = Tick();
        try
        {
            return round();
        }
        finally
        {
            innermost = outer;
        }
    }

    /// <summary>The value as it is passed on to a later round.</summary>
    public Value Blur(Value value) => value switch
    {
        KnownValue { Constant: not (null or bool) } => new HiddenValue(FirstLoop!) { Label = value.Label },
        TupleValue tuple => new TupleValue(Array.ConvertAll(tuple.Items, Blur)),
        _ => value,
    };
}
