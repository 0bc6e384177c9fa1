using System.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>Which product is wanted.</summary>
[Flags]
internal enum Use
{
    Forward = 0,
    Transposed = 1,

    /// <summary>
    /// With every entry replaced by a bound on its size. Only for an operator that <c>HasEntries</c>, in double precision.
    /// </summary>
    Absolute = 2,
}

internal static class UseFlags
{
    // Enum.HasFlag boxes until the JIT has optimised its caller, which allocates in every early iteration.
    public static bool Has(this Use use, Use flag) => (use & flag) != 0;
}

/// <summary>What holds for an operator as a whole, merged from its parts.</summary>
/// <param name="HasEntries">Whether absolute products can be had.</param>
/// <param name="IsStencil">Whether it is made of stencils and weights alone, for which absolute sums bound the norm tightly.</param>
/// <param name="GridRank">How many trailing axes it acts along alike everywhere, or −1 if it is no grid operator.</param>
/// <param name="IsPeriodic">Whether a part wraps around.</param>
/// <param name="IsBlur">Whether a part is a convolution, which may all but lose some frequencies.</param>
internal sealed record Traits(bool HasEntries = true, bool IsStencil = true, int GridRank = 0, bool IsPeriodic = false, bool IsBlur = false)
{
    public Traits With(Traits other) => new(
        HasEntries && other.HasEntries,
        IsStencil && other.IsStencil,
        GridRank < 0 || other.GridRank < 0 ? -1 : Math.Max(GridRank, other.GridRank),
        IsPeriodic || other.IsPeriodic,
        IsBlur || other.IsBlur);
}

/// <summary>A linear operator on whole row-major arrays. It keeps buffers, so it serves one product at a time.</summary>
internal abstract class FlatOperator<T>(int[] inputShape, int[] outputShape, Traits traits)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[]? image;

    public int[] InputShape { get; } = inputShape;

    public int[] OutputShape { get; } = outputShape;

    public int Columns { get; } = Shapes.Size(inputShape);

    public int Rows { get; } = Shapes.Size(outputShape);

    public Traits Traits { get; } = traits;

    /// <summary>A proven bound on the norm that needs no iteration, if there is one.</summary>
    public virtual double? KnownNorm => null;

    /// <summary>The memory of its own entries and buffers, without those of any operators that it combines.</summary>
    public virtual double Bytes => 0;

    /// <summary>Whether AᵀA is known to be one periodic convolution of each item.</summary>
    public virtual bool IsCirculant => false;

    /// <summary>The entries that <see cref="ApplyNormal"/> needs for the image, or for a part of it at a time.</summary>
    public virtual int NormalScratch => Rows;

    /// <summary>Overwrites <paramref name="output"/>, which is not <paramref name="input"/>. Either may be longer than needed.</summary>
    public abstract void Apply(T[] input, T[] output, Use use, Team team);

    /// <summary>The same for AᵀA. A visitor may change the image on the way, and without an output that is all.</summary>
    /// <remarks>Without scratch of the length <see cref="NormalScratch"/>, it makes its own and keeps that.</remarks>
    public virtual void ApplyNormal(T[] input, T[]? output, Team team, IImageVisitor<T>? visitor = null, T[]? scratch = null)
    {
        scratch ??= image ??= new T[Rows];
        Apply(input, scratch, Use.Forward, team);
        visitor?.Visit(0, scratch);
        if (output is not null) Apply(scratch, output, Use.Transposed, team);
    }

    /// <summary>
    /// For a complex output with so many items on its first axis: the operator that gives each alone, from the same item of the
    /// input or from all of an input without that axis. None if it mixes them. They can work in place, and those of two calls side by side.
    /// </summary>
    public virtual FlatOperator<T>[]? ByItem(int count) => null;

    /// <summary>Gives each output the label of the inputs that it depends on, and links those. Without entries, they all may.</summary>
    public virtual int[] Link(int[] inputs, Use use, Links links)
    {
        int run = Traits.GridRank >= 0 && Rows == Columns ? Shapes.Size(InputShape.AsSpan(^Traits.GridRank)) : inputs.Length;
        var outputs = new int[CountOut(use)];
        for (int start = 0; start < inputs.Length; start += run)
        {
            int label = Links.None;
            foreach (int input in inputs.AsSpan(start, run)) label = links.Join(label, input);
            (run == inputs.Length ? outputs : outputs.AsSpan(start, run)).Fill(label);
        }

        return outputs;
    }

    public virtual FlatOperator<T> Transposed() => new TransposedOperator<T>(this);

    /// <summary>Its entries, if it has a quicker way to them than a product with each unit vector.</summary>
    public virtual SparseMatrix? ToMatrix() => null;

    /// <summary>The operators that it chains, in the order in which they apply.</summary>
    public virtual FlatOperator<T>[] Factors() => [this];

    /// <summary>A periodic operator that has all its rows and more, if there is one; otherwise itself.</summary>
    public virtual FlatOperator<T> PeriodicTwin() => this;

    /// <summary>The eigenvalues of AᵀA under the DCT along trailing axes of these lengths, if it has a formula for them.</summary>
    public virtual double[]? CosineResponse(int[] lengths) => null;

    /// <summary>One operator that does this and another, which it commutes with, for the price of one; none if there is none.</summary>
    public virtual FlatOperator<T>? Merged(FlatOperator<T> other) => null;

    protected int[] Unlinked(Use use) => [.. Enumerable.Repeat(Links.None, CountOut(use))];

    protected int CountOut(Use use) => use.Has(Use.Transposed) ? Columns : Rows;
}
