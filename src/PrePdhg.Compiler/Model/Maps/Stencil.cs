using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>Output component <paramref name="Output"/> gains Weight × input at <paramref name="Offset"/>, wherever <paramref name="Reach"/> fits the grid.</summary>
internal sealed record StencilTap(int Output, int Input, Offset Offset, Reach Reach, Expr Weight);

/// <summary>
/// A grid operator given by taps. It trades the leading axes <paramref name="InputAxes"/> for <paramref name="OutputAxes"/>
/// and acts along the last <paramref name="Rank"/> axes.
/// </summary>
internal sealed record Stencil(string Name, int Rank, int[] InputAxes, int[] OutputAxes, StencilTap[] Taps, bool IsPeriodic = false)
{
    /// <summary>Forward differences, zero at the far edge unless periodic, with the direction axis first.</summary>
    public static Stencil Gradient(Expr[] spacing, bool isPeriodic)
    {
        int rank = spacing.Length;
        StencilTap[] taps = [.. Enumerable.Range(0, rank).SelectMany(axis => Difference(axis, 0, Offset.Along(axis, rank), 1 / spacing[axis]))];
        return new("∇", rank, [], rank == 1 ? [] : [rank], taps, isPeriodic);
    }

    /// <summary>(∂₁w₁, ∂₂w₂, (∂₂w₁ + ∂₁w₂)/√2), whose Euclidean norm is the Frobenius norm of the symmetric part.</summary>
    public static Stencil SymmetrizedGradient()
    {
        (Offset down, Offset right, double half) = (Offset.Along(0, 2), Offset.Along(1, 2), Math.Sqrt(0.5));
        return new("ℰ", 2, [2], [3], [.. Difference(0, 0, down, 1), .. Difference(1, 1, right, 1), .. Difference(2, 0, right, half), .. Difference(2, 1, down, half)]);
    }

    /// <summary>The user's taps; the output is zero wherever one of them would leave the grid.</summary>
    public static Stencil Of(int rank, (Offset Offset, Expr Weight)[] taps)
    {
        Reach reach = taps.Aggregate(default(Reach), (all, tap) => all.With(Reach.Spanning(tap.Offset)));
        return new("S", rank, [], [], [.. taps.Select(tap => new StencilTap(0, 0, tap.Offset, reach, tap.Weight))]);
    }

    /// <summary>Puts the input in one slot of a new leading axis.</summary>
    public static Stencil Slot(int index, int count) => new($"slot{index}", 0, [], [count], [new(index, 0, default, default, 1)]);

    public Stencil Transposed() => new(
        Name + "ᵀ", Rank, OutputAxes, InputAxes,
        [.. Taps.Select(tap => new StencilTap(tap.Input, tap.Output, -tap.Offset, tap.Reach.Shifted(-tap.Offset), tap.Weight))],
        IsPeriodic);

    private static StencilTap[] Difference(int output, int input, Offset step, Expr weight) =>
        [new(output, input, step, Reach.Spanning(step), weight), new(output, input, default, Reach.Spanning(step), -weight)];
}
