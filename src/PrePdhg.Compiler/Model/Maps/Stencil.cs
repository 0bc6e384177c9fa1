using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>
/// Output component <paramref name="Output"/> gains Weight × input at <paramref name="Offset"/>, wherever <paramref name="Reach"/>
/// fits the grid.
/// </summary>
internal sealed record StencilTap(int Output, int Input, Offset Offset, Reach Reach, Expr Weight);

/// <summary>
/// A grid operator given by taps. It trades the leading axes <paramref name="InputAxes"/> for <paramref name="OutputAxes"/>
/// and acts along the last <paramref name="Rank"/> axes.
/// </summary>
internal sealed record Stencil(string Name, int Rank, int[] InputAxes, int[] OutputAxes, StencilTap[] Taps, bool IsPeriodic = false)
{
    /// <summary>Whether it is a gradient or a gradient's adjoint, whose product the DCT or the FFT diagonalises.</summary>
    public bool IsGradient { get; init; }

    public bool IsTransposed { get; private init; }

    /// <summary>The two taps of a forward difference.</summary>
    public static StencilTap[] Difference(int output, int input, Offset step, Expr weight) =>
        [new(output, input, step, Reach.Spanning(step), weight), new(output, input, default, Reach.Spanning(step), -weight)];

    /// <summary>The same on the real and on the imaginary parts of a complex array.</summary>
    public Stencil OnBothParts()
    {
        static int CountOf(int[] axes) => axes.Aggregate(1, (product, length) => product * length);
        IEnumerable<StencilTap> imaginary = Taps.Select(tap =>
            tap with { Output = tap.Output + CountOf(OutputAxes), Input = tap.Input + CountOf(InputAxes) });
        return this with { InputAxes = [2, .. InputAxes], OutputAxes = [2, .. OutputAxes], Taps = [.. Taps, .. imaginary] };
    }

    public Stencil Transposed() => this with
    {
        Name = Name + "ᵀ",
        InputAxes = OutputAxes,
        OutputAxes = InputAxes,
        Taps = [.. Taps.Select(tap => new StencilTap(tap.Input, tap.Output, -tap.Offset, tap.Reach.Shifted(-tap.Offset), tap.Weight))],
        IsTransposed = !IsTransposed,
    };
}
