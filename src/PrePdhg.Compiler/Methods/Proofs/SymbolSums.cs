using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Methods.Proofs;

/// <summary>
/// Sums over a stencil's rows that describe its AᵀA on one variable, as if that were the same everywhere: its symbol at
/// frequency zero, how that rises along each axis, and its mean over all frequencies.
/// </summary>
internal sealed class SymbolSums(Storage storage, LinearMap map, int variable)
{
    private readonly int rank = map.InputSpaces[variable].Domain.Rank;

    public Total AtZero { get; } = storage.Sum("symbolAtZero");

    /// <summary>For each axis of the grid.</summary>
    public Total[] Rises { get; } = Each.Of(map.InputSpaces[variable].Domain.Rank, _ => storage.Sum("symbolRise"));

    public Total Mean { get; } = storage.Sum("symbolMean");

    /// <param name="rooms">What each component's row counts for.</param>
    public IEnumerable<Tally> Tallies(Expr[] rooms)
    {
        // Edges are left out, so that a gradient's sums are those of its exact symbol.
        Expr OverRows(Func<IEnumerable<Tap>, Expr> part) => rooms.Dot(Array.ConvertAll(map.Rows!, row =>
            row.Where(tap => tap.Variable == variable).GroupBy(tap => tap.Component).Select(part).Sum().Unmasked()));
        Expr Moment(IEnumerable<Tap> taps, int axis) => taps.Select(tap => tap.Offset.LastAxes(rank).ElementAt(axis) * tap.Weight).Sum();

        yield return new Tally(AtZero, OverRows(taps => Square(taps.Select(tap => tap.Weight).Sum())));
        yield return new Tally(Mean, OverRows(taps => taps.Select(tap => Square(tap.Weight)).Sum()));
        for (int axis = 0; axis < rank; axis++) yield return new Tally(Rises[axis], OverRows(taps => Square(Moment(taps, axis))));
    }
}
