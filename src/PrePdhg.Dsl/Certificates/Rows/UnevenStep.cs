using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;

namespace PrePdhg.Certificates.Rows;

/// <summary><see cref="Formulas.Step"/> for weight · h(y − shift) + ⟨cost, y⟩, where h has an <see cref="IUnevenProx"/>.</summary>
internal sealed class UnevenStep(IUnevenProx prox, double weight, int count)
{
    private double[] Argument => field ??= new double[count];

    private double[] Point => field ??= new double[count];

    private double[] Slope => field ??= new double[count];

    /// <summary>None if the function has another form.</summary>
    public static UnevenStep? Of(Function function, int count, ExactData data)
    {
        if (function.Pieces is not [{ Atom: WholeAtom atom, HasBox: false, IsCurved: false, Weight.IsUniform: true } piece]) return null;
        if (!data.Decomposition.HoldsWholeArrays || data.FunctionOf(atom).CreateUnevenProx() is not { } prox) return null;
        return new UnevenStep(prox, data.Bound.Evaluate(piece.Weight), count);
    }

    /// <param name="point">Where the step starts.</param>
    /// <param name="slope">The slope there.</param>
    /// <param name="penalties">One for each entry.</param>
    /// <param name="shift">Holds the shift, and takes the new point.</param>
    /// <param name="cost">Holds the cost, and takes the new slope.</param>
    public void Take(Span<double> point, Span<double> slope, Span<double> penalties, Span<double> shift, Span<double> cost)
    {
        for (int i = 0; i < count; i++) Argument[i] = point[i] - shift[i] + ((slope[i] - cost[i]) / penalties[i]);
        prox.Step(Argument, penalties, weight, Point, Slope);
        for (int i = 0; i < count; i++) (shift[i], cost[i]) = (shift[i] + Point[i], cost[i] + Slope[i]);
    }
}
