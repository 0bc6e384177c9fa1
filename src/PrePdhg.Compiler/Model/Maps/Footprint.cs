using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Maps;

/// <summary>One entry of a row of A: the variable's component at an offset, and its coefficient with the edge masks in it.</summary>
internal sealed record Tap(int Variable, int Component, Offset Offset, Expr Weight)
{
    public bool SharesColumnWith(Tap other) => Variable == other.Variable && Component == other.Component && Offset == other.Offset;
}

/// <summary>Multiplies out an expression of stencils and weights into the taps of each output component.</summary>
internal static class Footprint
{
    public static bool Exists(Linear linear) => !linear.Parts.Any(part => part is Opaque or Stenciled { Stencil.IsPeriodic: true });

    public static Tap[][] Of(Linear linear, Storage storage) => linear switch
    {
        Unknown unknown => Each.Of<Tap[]>(linear.Space.Components, c => [new Tap(unknown.Index, c, default, 1)]),
        Scaled scaled => Scale(Of(linear.Input, storage), Each.Repeat(scaled.Factor, linear.Space.Components)),
        Weighted weighted => Scale(Of(linear.Input, storage), Weights(weighted, storage)),
        Summed => Add(Of(linear.Inputs[0], storage), Of(linear.Inputs[1], storage)),
        _ => Compose(((Stenciled)linear).Stencil, Of(linear.Input, storage), linear.Space.Components),
    };

    private static Expr[] Weights(Weighted weighted, Storage storage) =>
        storage.Values(weighted.Weights, weighted.Space, "weights");

    private static Tap[][] Scale(Tap[][] rows, Expr[] factors) =>
        Each.Of(rows.Length, c => Array.ConvertAll(rows[c], tap => tap with { Weight = factors[c] * tap.Weight }));

    private static Tap[][] Add(Tap[][] left, Tap[][] right) => Each.Of(left.Length, c => Merge([.. left[c], .. right[c]]));

    private static Tap[][] Compose(Stencil stencil, Tap[][] inner, int components)
    {
        // The axes that the stencil leaves alone vary fastest.
        int rest = inner.Length / stencil.InputAxes.Aggregate(1, (product, length) => product * length);
        return Each.Of(components, c => Merge(
        [
            .. from outer in stencil.Taps
               where outer.Output == c / rest
               from tap in inner[(outer.Input * rest) + (c % rest)]
               let weight = outer.Weight * tap.Weight.Shifted(outer.Offset)
               select tap with
               {
                   Offset = tap.Offset + outer.Offset,
                   Weight = outer.Reach == default ? weight : Expr.Masked(outer.Reach, weight),
               },
        ]));
    }

    private static Tap[] Merge(Tap[] taps)
    {
        var merged = new List<Tap>();
        foreach (Tap tap in taps)
        {
            int twin = merged.FindIndex(tap.SharesColumnWith);
            if (twin < 0) merged.Add(tap);
            else merged[twin] = tap with { Weight = merged[twin].Weight + tap.Weight };
        }

        // A sum of masked weights needs a mask of its own: zero times what lies off the grid may be NaN.
        return [.. merged.Where(tap => !tap.Weight.Is(0))
            .Select(tap => tap.Offset == default ? tap : tap with { Weight = Expr.Masked(Reach.Spanning(tap.Offset), tap.Weight) })];
    }
}
