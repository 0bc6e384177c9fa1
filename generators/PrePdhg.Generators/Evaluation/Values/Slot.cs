using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Evaluation.Values;

/// <summary>Something that can be assigned.</summary>
internal abstract class Slot
{
    public abstract Value Read();

    public abstract void Write(Value value);
}

/// <summary>A variable, a field or an item. Closures and references share it.</summary>
internal sealed class Cell(Value content, Rounds rounds, int birth) : Slot
{
    public Cell(Value content, Rounds rounds)
        : this(content, rounds, rounds.Now)
    {
    }

    public override Value Read()
    {
        Note(isWrite: false);
        return content;
    }

    public override void Write(Value value)
    {
        Note(isWrite: true);
        content = rounds.Outlives(birth) ? rounds.Blur(value) : value;
    }

    private void Note(bool isWrite)
    {
        foreach (Watch watch in rounds.Watches) watch.Note(this, birth, isWrite);
    }
}

/// <summary>A slot that takes code to reach.</summary>
internal sealed class Accessor(Func<Value> read, Action<Value> write) : Slot
{
    public override Value Read() => read();

    public override void Write(Value value) => write(value);
}

/// <summary>What one call is given for a parameter.</summary>
internal sealed record Argument(Slot Slot, SyntaxNode Syntax)
{
    public Value Value => Slot.Read();
}

/// <summary>What the running code can see. A type parameter is a variable that holds a type.</summary>
internal sealed record Frame(ImmutableDictionary<ISymbol, Slot> Variables)
{
    public static Frame Empty { get; } = new(ImmutableDictionary.Create<ISymbol, Slot>(SymbolEqualityComparer.Default));

    /// <summary>What <c>this</c> is.</summary>
    public Value? Self { get; init; }

    /// <summary>Takes what an iterator yields.</summary>
    public Sink? Yield { get; init; }

    public Frame With(ISymbol variable, Slot slot) => this with { Variables = Variables.SetItem(variable, slot) };

    public Slot? Find(ISymbol variable) => Variables.TryGetValue(variable, out Slot? slot) ? slot : null;
}
