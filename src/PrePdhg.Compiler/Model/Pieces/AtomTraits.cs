using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>Where an atom keeps its argument, and on what scale. Starts, steps and allowances for rounding are taken from it.</summary>
internal sealed record AtomTraits
{
    private AtomTraits()
    {
    }

    /// <summary>It claims nothing.</summary>
    public static AtomTraits None { get; } = new();

    public static AtomTraits Even { get; } = new() { IsEven = true, Minimiser = 0 };

    /// <summary>The indicator of a cone.</summary>
    public static AtomTraits Cone { get; } = new() { IsCone = true };

    public bool IsCone { get; private init; }

    /// <summary>Whether it falls at a steady rate in some direction. Its half then gives that rate.</summary>
    public bool Falls { get; init; }

    /// <summary>Whether it grows with the size of each component and ignores their signs.</summary>
    public bool IsEven { get; private init; }

    /// <summary>The value of each component at which it is least.</summary>
    public Expr? Minimiser { get; init; }

    /// <summary>A size that is typical of its argument, or zero.</summary>
    public Expr Size { get; init; } = 0;

    /// <summary>The radius of a Euclidean ball that holds all entries of its domain together.</summary>
    public Expr? Radius { get; init; }

    /// <summary>How far apart two values of one entry can lie in its domain.</summary>
    public double? Width { get; init; }

    /// <summary>How large the parts of its value are where they cancel.</summary>
    public Expr Cancellation { get; init; } = 0;
}
