using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;

namespace PrePdhg.Generators.Evaluation.Values;

/// <summary>What is known of a C# value when compiling.</summary>
internal abstract record Value
{
    /// <summary>What the source calls it, if it is data.</summary>
    public string? Label { get; init; }
}

internal sealed record BlockValue(Node Node) : Value;

/// <summary>A compile-time constant; an enum is its number.</summary>
internal sealed record KnownValue(object? Constant) : Value
{
    /// <summary>Where it is written, which tells two numbers apart whatever their values.</summary>
    public SyntaxNode? Origin { get; init; }

    public static KnownValue Null { get; } = new(Constant: null);
}

/// <summary>A tuple, or a key with its value.</summary>
internal sealed record TupleValue(params Value[] Items) : Value;

/// <summary>The index ^n.</summary>
internal sealed record FromEndValue(int Offset) : Value;

/// <summary>A range. An end that is left out is null.</summary>
internal sealed record RangeValue(Value? Start, Value? End) : Value;

/// <summary>A value that exists only at run time. It is an error only if structure depends on it.</summary>
/// <param name="Syntax">Where it came from.</param>
/// <param name="Reason">Why it cannot be seen, to follow "because".</param>
internal sealed record HiddenValue(SyntaxNode Syntax, string Reason = HiddenValue.Computed) : Value
{
    public const string Computed = "it is computed at run time";
    public const string Parameter = "it is a parameter";

    /// <summary>Equal for equal values, so that two choices on one value go the same way.</summary>
    public object Identity { get; init; } = new();

    /// <summary>Whether it comes from code that does not compile, or not until generators have run.</summary>
    public bool IsBroken { get; init; }

    /// <summary>The error that kept its code from being followed, which says more than its reason.</summary>
    public Finding? Cause { get; init; }

    /// <summary>Another value that is hidden for the same reason.</summary>
    public HiddenValue Another() => this with { Identity = new() };
}

/// <summary>What a break or continue gives in place of a returned value.</summary>
internal sealed record JumpValue(BranchKind Kind) : Value;

/// <summary>What a call gives if its code cannot be entered. The caller must then assume that it did anything.</summary>
internal sealed record Obstacle(string Reason = HiddenValue.Computed) : Value;
