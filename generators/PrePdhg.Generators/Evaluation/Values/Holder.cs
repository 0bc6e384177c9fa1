using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace PrePdhg.Generators.Evaluation.Values;

/// <summary>Takes the next item of a sequence, and tells whether it wants more.</summary>
internal delegate bool Sink(Value item);

/// <summary>A value through which others can be reached or changed. All its aliases are one instance.</summary>
internal abstract record Holder : Value
{
    /// <summary>Whether code that is not followed may know of it.</summary>
    public bool IsExposed { get; set; }

    public abstract IEnumerable<Value> Contents { get; }
}

/// <summary>A lambda with its closure, or a method with its receiver.</summary>
/// <param name="Callee">What it runs.</param>
/// <param name="Frame">Where it was made.</param>
internal sealed record FunctionValue(Callee Callee, Frame Frame) : Holder
{
    public override IEnumerable<Value> Contents => Callee.Receiver is { } receiver ? [receiver] : [];
}

/// <summary>A method, and what decides which of its overrides runs.</summary>
internal sealed record Callee(IMethodSymbol Method, Value? Receiver = null)
{
    /// <summary>The body of a lambda.</summary>
    public IBlockOperation? Body { get; init; }

    /// <summary>Whether it is called through <c>base</c>, so that no override runs.</summary>
    public bool IsExact { get; init; }

    /// <summary>The receiver's type in the source, or the type parameter that a static member is called on.</summary>
    public ITypeSymbol? Owner { get; init; }
}

/// <summary>An iterator or a query. Its code runs each time that it is enumerated, as in the program.</summary>
/// <param name="Enumerate">Gives each item to a sink, and tells whether that took them all.</param>
/// <param name="Parts">The sequences and functions that it is made of.</param>
internal sealed record SequenceValue(Func<Sink, bool> Enumerate, Value[] Parts) : Holder
{
    public override IEnumerable<Value> Contents => Parts;
}

/// <summary>A <see cref="Lazy{T}"/>.</summary>
internal sealed record LazyValue(Value Factory) : Holder
{
    public Value? Made { get; set; }

    public override IEnumerable<Value> Contents => [Made ?? Factory];
}

/// <summary>An instance of a class, struct, record or anonymous type whose constructor was followed.</summary>
internal sealed record ObjectValue(INamedTypeSymbol Type, int Birth) : Holder
{
    /// <summary>Its fields and automatic properties, by their keys. One that is missing has its default.</summary>
    public Dictionary<string, Cell> Fields { get; } = [];

    /// <summary>The parameters of its primary constructors.</summary>
    public Dictionary<ISymbol, Slot> Captured { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Whether it is a finished struct. All its copies share this instance, so a change must make another.</summary>
    public bool IsFrozen { get; set; }

    public override IEnumerable<Value> Contents => Fields.Values.Concat(Captured.Values).Select(slot => slot.Read());

    public Cell FieldOf(ISymbol member, Rounds rounds)
    {
        string key = Symbols.KeyOf(member);
        if (Fields.TryGetValue(key, out Cell? known)) return known;

        ITypeSymbol? type = (member as IFieldSymbol)?.Type ?? (member as IPropertySymbol)?.Type;
        return Fields[key] = new Cell(Constants.DefaultOf(type) ?? new Obstacle(), rounds, Birth);
    }
}
