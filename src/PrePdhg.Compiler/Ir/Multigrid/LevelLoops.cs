using PrePdhg.Compiler.Fusion;

namespace PrePdhg.Compiler.Ir.Multigrid;

/// <summary>
/// The two row loops of a level, for the entries that its K has. The library runs them on the arrays of each level in turn.
/// </summary>
internal sealed class LevelLoops
{
    public LevelLoops(string name, StencilEntry[] entries, int planes, Domain domain)
    {
        var storage = new Storage();
        Field NewField(string label, int components) => storage.State(label, new Space { Axes = [components], Domain = domain });
        Entries = entries;
        Coefficients = NewField("k", entries.Length);
        Inverse = NewField("inverse", planes * planes);
        Solution = NewField("e", planes);
        RightSide = NewField("b", planes);
        Residual = NewField("r", planes);

        Expr Term(int k) => Coefficients.Values[k] * Expr.Load(Solution.Planes[entries[k].Column], entries[k].Offset);
        Expr[] residual = Each.Of(planes, row => Enumerable.Range(0, entries.Length)
            .Where(k => entries[k].Row == row)
            .Aggregate(RightSide.Values[row], (rest, k) => rest - Term(k)));
        Expr[] smoothed = Each.Of(planes, row => Enumerable.Range(0, planes)
            .Aggregate(Solution.Values[row], (sum, column) => sum + (Inverse.Values[(row * planes) + column] * residual[column])));

        Routine OnOneColour(string routine, string note, Field target, Expr[] values) =>
            new(routine, [new Stage(note, domain, [.. RoutineBuilder.Stores(target, values)], []) { Period = domain.Period }])
            {
                Tier = Tier.Wide,
            };
        Smooth = OnOneColour("Smooth" + name, "Gauss–Seidel on one colour of a row: e ← e + D⁻¹(b − Ke)", Solution, smoothed);
        TakeResidual = OnOneColour("Residual" + name, "r ← b − Ke", Residual, residual);
    }

    public StencilEntry[] Entries { get; }

    /// <summary>One plane for each entry.</summary>
    public Field Coefficients { get; }

    /// <summary>The inverse of the block of K at each point, row by row.</summary>
    public Field Inverse { get; }

    public Field Solution { get; }

    public Field RightSide { get; }

    public Field Residual { get; }

    public Routine Smooth { get; }

    public Routine TakeResidual { get; }
}
