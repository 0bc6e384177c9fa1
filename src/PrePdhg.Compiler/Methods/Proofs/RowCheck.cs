using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Methods.Proofs;

/// <summary>Judges the constraints of a point row by row as they stream by, where a measurement only adds them up.</summary>
internal sealed class RowCheck
{
    /// <summary>What a row may miss by for its rounding, in units of ε times its size.</summary>
    private const double Rounding = 8;

    /// <summary>A bound of zero counts as this share of its row's size when rows are pooled.</summary>
    private const double LeastBound = 1e-2;

    private readonly Context context;
    private readonly RepairRoutines? repair;

    private RowCheck(Context context, Field[] point, RepairRoutines? repair)
    {
        this.context = context;
        this.repair = repair;
        Storage storage = context.Storage;
        Point = point;
        MinusLeastLogarithm = Array.ConvertAll(point, _ => storage.Maximum("minusLeastLogarithm"));
        Floors = Array.ConvertAll(point, _ => storage.Control("floor"));
        WorstShare = storage.Maximum("worstShare");
        Slack = storage.Sum("slack");
        SquaredMisses = storage.Sum("squaredMisses");
        SquaredBounds = storage.Sum("squaredBounds");
        Slacks = new SlackVariables(context, point);
        Size = RoutineBuilder.Build(storage, "SizeEntries", WriteSizes);
        Judge = RoutineBuilder.Build(storage, "JudgeRows", WriteJudgement);
    }

    /// <summary>The fields that it reads.</summary>
    public Field[] Point { get; }

    /// <summary>What is judged is that point once these have taken up their constraints' misses.</summary>
    public SlackVariables Slacks { get; }

    /// <summary>
    /// Finds each variable's typical entry: the geometric mean of those that are not zero, in the grid where that is least.
    /// </summary>
    public Routine Size { get; }

    /// <summary>Minus its logarithm.</summary>
    public Total[] MinusLeastLogarithm { get; }

    /// <summary>Those typical entries, which give a size to a row whose own entries vanish.</summary>
    public Scalar[] Floors { get; }

    public Routine Judge { get; }

    /// <summary>The largest share of its own size by which a row is missed.</summary>
    public Total WorstShare { get; }

    /// <summary>What the misses may be worth.</summary>
    public Total Slack { get; }

    public Total SquaredMisses { get; }

    public Total SquaredBounds { get; }

    private ProblemModel Model => context.Model;

    private IEnumerable<int> Constraints => Enumerable.Range(0, Model.Terms.Length).Where(i => Model.Terms[i].G.HasDomain);

    /// <summary>None if there is no constraint, or if only the entries of a matrix can tell which rows are linked.</summary>
    public static RowCheck? TryCreate(Context context, Field[] point, RepairRoutines? repair)
    {
        ProblemModel model = context.Model;
        bool IsOnGrids(Coupling term) => term.Map.Variables.All(j => model.RankOf(j) > 0) && !term.Map.Expression.Parts.Any(part =>
            part is Stacked or Opaque { Block: MatrixBlock or MatrixFreeBlock });
        bool hasRows = model.Pieces.Any(piece => piece.Atom is StackedAtom or WholeAtom { HasRows: true });
        bool fits = model.MayBeInfeasible && !hasRows && model.Terms.Where(term => term.G.HasDomain).All(IsOnGrids);
        return fits ? new RowCheck(context, point, repair) : null;
    }

    // An outlier hardly moves a geometric mean, and what is left of zeros only makes it stricter.
    private void WriteSizes(RoutineBuilder routine)
    {
        foreach (int j in Constraints.Where(i => !Slacks.Meet(i)).SelectMany(i => Model.Terms[i].Map.Variables).Distinct())
        {
            Space space = Point[j].Space;
            Field logarithms = repair?.Variables[j]?.Potential ?? routine.Scratch("logarithms", space);
            Field shares = routine.Scratch("shares", space);
            Expr[] sizes = Point[j].Values.Map(Abs);
            routine.Set(
                "log |x|, and which entries are not zero",
                (logarithms, sizes.Map(size => IfLess(Tiny, size, Log(Max(size, Tiny)), 0))),
                (shares, sizes.Map(size => IfLess(Tiny, size, 1, 0))));
            foreach (Field field in new[] { logarithms, shares })
            {
                routine.Add(new Call("the mean of each grid", new GridMeans(Model.RankOf(j)), [field], [field]));
            }

            Expr MinusMean(int c) => IfLess(0, shares.Values[c], -logarithms.Values[c] / Max(shares.Values[c], Tiny), -Infinity);
            routine.Count("the least typical entry", space, new Tally(MinusLeastLogarithm[j], Each.Of(sizes.Length, MinusMean).Largest()));
        }
    }

    private void WriteJudgement(RoutineBuilder routine)
    {
        foreach (int i in Constraints)
        {
            Coupling term = Model.Terms[i];
            Field? into = repair?.OfTerms[i].Image;
            if (Slacks.Meet(i)) Slacks.Write(routine, i, term.Map.Forward(routine, Point, into));

            Expr[] image = term.Map.Forward(routine, Slacks.Point, into);
            Expr[] nearest = term.G.ProjectOnDomain(routine, image);
            Expr[] misses = (image - nearest).Map(Abs);
            Expr[] Sized(Expr[] rows) => term.G.Level(nearest.Map(Abs) + rows).Map(size => Max(size, Tiny));
            Expr[] sizes = Sized(SizesOfRows(term, image, isCentred: false));
            Expr[] centred = Sized(SizesOfRows(term, image, isCentred: true));
            Expr[] unexplained = (misses - (Rounding * Epsilon * sizes)).Map(miss => Max(miss, 0));
            Expr[] bounds = Each.Of(sizes.Length, c => Max(Abs(nearest[c]), LeastBound * centred[c]));

            // A multiplier may not have grown yet, so a miss is also charged at the usual price.
            Expr price = (Expr)context.Controls.Usual[i + 1] / context.Controls.Probe[i + 1];
            routine.Count("how far each row is missed", term.Space,
            [
                new(WorstShare, Max((misses / sizes).Largest(), (unexplained / centred).Largest())),
                new(Slack, misses.Dot(term.Z.Values.Map(Abs)) + (price * unexplained.Sum())),
                new(SquaredMisses, unexplained.SquaredNorm()),
                new(SquaredBounds, bounds.SquaredNorm()),
            ]);
        }
    }

    // |A|(|x| + floor). Without taps, what is known to be no more than that. A centred size leaves out a constant in x,
    // which excuses rounding and nothing more.
    private Expr[] SizesOfRows(Coupling term, Expr[] image, bool isCentred)
    {
        Controls controls = context.Controls;
        Expr FloorOf(int j) => isCentred ? Min(Floors[j], Abs(Floors[j] - Abs(controls.Level[j])) + controls.Usual[0]) : Floors[j];
        Expr SizeOf(int j, Expr entry) => isCentred ? Min(Abs(entry), Abs(entry - controls.Level[j])) : Abs(entry);
        Expr EntryOf(Tap tap) => Load(Slacks.Point[tap.Variable].Planes[tap.Component], tap.Offset);
        Expr OfTap(Tap tap) => Abs(tap.Weight) * (SizeOf(tap.Variable, EntryOf(tap)) + FloorOf(tap.Variable));
        if (term.Map.Rows is { } rows) return Array.ConvertAll(rows, row => row.Select(OfTap).Sum());

        Expr floor = Sqrt(term.Gain) * term.Map.Variables.Select(FloorOf).Aggregate(Min);
        return image.Map(entry => Abs(entry) + floor);
    }
}
