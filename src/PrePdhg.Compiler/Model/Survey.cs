using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model;

/// <summary>A box that holds a solution: the totals that find it, and the scalars that then carry it.</summary>
internal sealed record SolutionRange(Total MinusLowest, Total Highest, Scalar Lower, Scalar Upper);

/// <summary>
/// How loosely f holds x. An entry is held by its curvature if it has any, else by the weight of a norm, and else by its
/// box. Each total is the loosest hold of its kind, and <paramref name="Cost"/> is the largest linear cost beside an atom.
/// </summary>
internal sealed record Looseness(Total InverseCurvature, Total InverseWeight, Total Width, Total Cost);

/// <summary>The sizes of the entries of a map with taps.</summary>
/// <param name="Squared">‖A‖² in the Frobenius norm.</param>
/// <param name="RowSum">The largest absolute sum of a row.</param>
/// <param name="ColumnSum">That of a column.</param>
internal sealed record EntrySizes(Total Squared, Total RowSum, Total ColumnSum);

/// <summary>
/// One pass over all the data before the first iteration: it checks requirements, and takes the limits that proofs rest on.
/// </summary>
internal sealed class Survey
{
    private readonly ProblemModel model;

    public Survey(ProblemModel model)
    {
        this.model = model;
        Storage storage = model.Storage;
        Entries = Each.Of(model.Terms.Length, _ =>
            new EntrySizes(storage.Sum("squaredEntries"), storage.Maximum("rowSum"), storage.Maximum("columnSum")));
        Smoothness = Each.Of(model.Terms.Length, _ => storage.Maximum("smoothness"));
        Looseness = new Looseness(
            storage.Maximum("inverseCurvature"), storage.Maximum("inverseWeight"), storage.Maximum("width"), storage.Maximum("cost"));
        if (ClippingNeverHurts(model))
        {
            Range = new SolutionRange(
                storage.Maximum("minusLowest"), storage.Maximum("highest"), storage.Control("lowest"), storage.Control("highest"));
        }

        Routine = RoutineBuilder.Build(storage, "Survey", Write);
    }

    public Routine Routine { get; }

    public EntrySizes[] Entries { get; }

    /// <summary>The Lipschitz constant of each smooth g's gradient.</summary>
    public Total[] Smoothness { get; }

    public Looseness Looseness { get; }

    public SolutionRange? Range { get; }

    /// <summary>f with the box of <see cref="Range"/>, which has the same optimum and a finite conjugate.</summary>
    public Function Boxed(Function f) => Range is not { } range
        ? f
        : f.Map(piece => piece with { Lower = [Max(piece.Lower[0], range.Lower)], Upper = [Min(piece.Upper[0], range.Upper)] });

    // Clipping x to the range of what f favours moves no entry away from its favourite, and makes no difference larger.
    private static bool ClippingNeverHurts(ProblemModel model)
    {
        static bool IsDifference(Tap[] row) => row is [var a, var b] && a.Weight.Equals(-b.Weight);
        static bool IsCentred(Piece piece) => piece.Shift.AreZero() && piece.Centre.AreZero() && piece.Linear.AreZero();
        static bool IsEven(Piece piece) => piece.Atom is null or { Traits.IsEven: true } && !piece.HasBox && IsCentred(piece);
        static bool HasFavourite(Piece piece) =>
            piece.Atom is null or SeparableAtom { Traits.Minimiser: not null } && piece.Linear.AreZero();
        return model.Variables is [var only] && only.F.Modulus is null && only.F.Pieces.All(HasFavourite)
            && model.Terms.All(term => term.Map.IsLocal && term.Map.Rows!.All(IsDifference) && term.G.Pieces.All(IsEven));
    }

    // The values of a piece that the range must reach, times the sign. Those under a zero weight need not be reached.
    private static IEnumerable<Expr> Reached(Piece piece, Expr sign)
    {
        if (piece.IsCurved) yield return IfLess(0, piece.Curvature, sign * piece.Centre[0], -Infinity);
        if (piece.Atom is not { } atom) yield break;
        Expr favourite = sign * (piece.Shift[0] + atom.Traits.Minimiser!);
        yield return atom.HasDomain && sign.Is(1) ? favourite : IfLess(0, piece.Weight, favourite, -Infinity);
    }

    private void Write(RoutineBuilder routine)
    {
        foreach (Requirement need in model.Requirements) routine.Count("check the data", need.Space, new Tally(need.Worst, need.Excess));
        foreach (Primal variable in model.Variables)
        {
            routine.Count(
                "how f holds x",
                variable.Space,
                [.. variable.F.Pieces.SelectMany(HoldTallies), .. variable.F.Pieces.SelectMany(RangeTallies)]);
        }

        for (int i = 0; i < model.Terms.Length; i++)
        {
            Coupling term = model.Terms[i];
            if (term.Map.IsLocal) WriteEntries(routine, term.Map, Entries[i]);
            if (term.IsSmooth)
            {
                routine.Count(
                    "curvature of g", term.Space, new Tally(Smoothness[i], term.G.Pieces.Select(piece => piece.Smoothness!).Largest()));
            }
        }
    }

    private static void WriteEntries(RoutineBuilder routine, LinearMap map, EntrySizes sizes)
    {
        Expr squared = map.Rows!.SelectMany(row => row).Select(tap => Square(tap.Weight)).Sum();
        Expr rowSum = map.Rows!.Select(row => row.Select(tap => Abs(tap.Weight)).Sum()).Largest();
        routine.Count("rows of A", map.Space, new Tally(sizes.Squared, squared), new Tally(sizes.RowSum, rowSum));
        foreach (int j in map.Variables)
        {
            Expr[] sums = Each.Of(map.InputSpaces[j].Components, c => map.Column(j, c).Select(entry => Abs(entry.Weight)).Sum());
            routine.Count("columns of A", map.InputSpaces[j], new Tally(sizes.ColumnSum, sums.Largest()));
        }
    }

    private Tally[] HoldTallies(Piece piece)
    {
        AtomTraits traits = piece.Atom?.Traits ?? AtomTraits.None;
        Expr slope = piece.Atom is KneeAtom knee ? Min(knee.Slopes.High, 1) : 1;

        // A linear cost may cancel the norm's slope.
        Expr weight = traits.Minimiser is not null ? (slope * piece.Weight) - piece.Linear.Select(Abs).Sum() : 0;
        Expr width = piece.IsPoint || traits.Radius is not null ? 0 : traits.Width ?? (piece.Upper - piece.Lower).Largest();
        Expr IfFlat(Expr value) => IfLess(0, piece.Curvature, 0, value);
        return
        [
            new(Looseness.InverseCurvature, piece.IsCurved ? IfLess(0, piece.Curvature, 1 / piece.Curvature, 0) : 0),
            new(Looseness.InverseWeight, IfFlat(IfLess(0, weight, 1 / weight, 0))),
            new(Looseness.Width, IfFlat(IfLess(0, weight, 0, width))),
            new(Looseness.Cost, piece.Atom is null ? 0 : piece.Linear.Select(Abs).Largest()),
        ];
    }

    private Tally[] RangeTallies(Piece piece) => Range is not { } range ? [] :
    [
        new(range.MinusLowest, Reached(piece, -1).Append(-piece.Upper[0]).Largest()),
        new(range.Highest, Reached(piece, 1).Append(piece.Lower[0]).Largest()),
    ];
}
