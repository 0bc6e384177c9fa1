using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;

namespace PrePdhg.Generators.Reading;

/// <summary>What is known of a C# value when compiling.</summary>
internal abstract record Value;

internal sealed record BlockValue(Node Node) : Value;

/// <summary>A compile-time constant; an enum is its number.</summary>
internal sealed record KnownValue(object? Constant) : Value;

/// <summary>An array or a tuple. An array's items are assigned in place, so that all its aliases see them.</summary>
internal sealed record ListValue(Value[] Items) : Value;

/// <summary>A value that exists only at run time. It is an error only if structure depends on it.</summary>
/// <param name="Syntax">Where it came from.</param>
/// <param name="Label">Its name in the source.</param>
/// <param name="Reason">Why it cannot be seen, to follow "because".</param>
internal sealed record HiddenValue(SyntaxNode Syntax, string? Label = null, string Reason = HiddenValue.Computed) : Value
{
    public const string Computed = "it is computed at run time";

    /// <summary>Shared by copies, so that two choices on one value go the same way.</summary>
    public object Identity { get; init; } = new();

    /// <summary>Whether it comes from code that does not compile, or not until generators have run.</summary>
    public bool IsBroken { get; init; }
}

/// <summary>What a break or continue gives in place of a returned value.</summary>
internal sealed record JumpValue(BranchKind Kind) : Value;

/// <summary>The declaration does not compile, or is being typed.</summary>
internal sealed class BrokenCodeException : Exception;

/// <summary>The path being followed ends in a throw, so it builds no problem.</summary>
internal sealed class ThrowingPathException : Exception;

/// <summary>Numbers the source locations that nodes refer to.</summary>
internal sealed class Places(Location first)
{
    private readonly List<Place> places = [Place.Of(first)];

    public int Of(SyntaxNode syntax)
    {
        var place = Place.Of(syntax.GetLocation());
        if (!places.Contains(place)) places.Add(place);
        return places.IndexOf(place);
    }

    public EquatableArray<Place> ToArray() => new([.. places]);
}
