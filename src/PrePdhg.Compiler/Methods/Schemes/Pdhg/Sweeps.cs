using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>
/// Cyclic proximal block-coordinate descent on the dual step, without ever forming AAᵀ: v = x̄ − tAᵀ(z − z_old) is kept
/// up to date, so that a row a sees its gradient as a·v.
/// </summary>
internal sealed class Sweeps(RoutineBuilder routine, TermMetric metric)
{
    /// <summary>The largest cell of colours that is still planned: the count of loops grows with it.</summary>
    private const int MaxCell = 64;

    private readonly Coupling term = metric.Term;
    private readonly Field z = metric.Term.Z;

    public static Colouring ColouringOf(Coupling term) =>
        Colouring.Of(Array.ConvertAll(term.G.Pieces, piece => piece.Components.SelectMany(c => term.Map.Rows![c]).ToArray()));

    public static Offset CommonPeriod(Offset a, Offset b) => new(Lcm(a.Z, b.Z), Lcm(a.Y, b.Y), Lcm(a.X, b.X));

    /// <summary>Moves the term's z from <paramref name="from"/>, using up <paramref name="v"/>, which starts as x̄.</summary>
    public void Write(Field from, Field[] v)
    {
        if (term.G.IsWhole)
        {
            throw new PlanException("Sweeps need a g that acts entry by entry or on small groups. Use Inner.Fista.", term.Metric);
        }

        InnerChoice inner = metric.Choice.Inner!;
        Field old = metric.Theta.AreZero() || from != z ? from : routine.Hold("old", term.Space, z.Values, "z_old ← z");
        routine.Set("start from z_old", (z, from.Values));
        InnerStop? until = inner.Tolerance is null
            ? null
            : new(inner.Tolerance, routine.Storage.Sum("change"), routine.Storage.Sum("size"));
        Step[] sweep = term.Map.IsLocal ? Coloured(old, v, until) : OverMatrix(old, v, until);
        if (inner.Count.Op != Op.Constant || until is not null) routine.Add(new Repeat("sweeps", sweep, inner.Count) { Until = until });
        else foreach (Step step in Enumerable.Repeat(sweep, (int)inner.Count.Number).SelectMany(steps => steps)) routine.Add(step);
    }

    private static int Lcm(int a, int b) => Enumerable.Range(1, b).First(k => k * a % b == 0) * a;

    private Step[] Coloured(Field old, Field[] v, InnerStop? until)
    {
        Colouring colouring = ColouringOf(term);
        Domain domain = term.Space.Domain;
        domain.Period = CommonPeriod(domain.Period, colouring.Period);
        if (domain.Period.Volume > MaxCell)
        {
            throw new PlanException(
                $"The colours of these stencils only repeat after {domain.Period.Volume} points. Use Inner.Fista or Metric.Diagonal.",
                term.Metric ?? term.Node);
        }

        Expr[] curvature = term.G.Gather(piece =>
            Each.Repeat(metric.AtLeastFloor(LargestEigenvalue(piece.Components)), piece.Components.Length));
        Expr[] sigma = metric.Theta.AreZero()
            ? metric.Choice.Inner!.Overshoot / metric.T * routine.Storage.Precompute(
                "inverseRowNorms", term.Space, curvature.Map(value => 1 / value))
            : ((metric.T * routine.Storage.Precompute("rowNorms", term.Space, curvature)) + metric.Theta).Map(value => 1 / value);
        return Array.ConvertAll<ColourClass, Step>(colouring.Classes, colour =>
        {
            Piece piece = term.G.Pieces[colour.Unit];
            int[] rows = piece.Components;
            Expr[] next =
                Moved(piece, Each.Of(rows.Length, k => term.Map.Row(rows[k], v)), sigma[rows[0]], old), change = next - z.Values.Pick(rows);
            IEnumerable<Store> updates =
                from k in Enumerable.Range(0, rows.Length)
                from tap in term.Map.Rows![rows[k]]
                group tap.Weight * change[k] by Load(v[tap.Variable].Planes[tap.Component], tap.Offset) into column
                select new Store((Plane)column.Key.Target!, column.Key.Offset, column.Key - (metric.T * column.Sum()));
            return new Stage(
                $"{z.Name} ← prox of σg* at {z.Name} + σ a·v, then v ← v − τ a Δ{z.Name}",
                domain,
                [.. Each.Of(rows.Length, k => new Store(z.Planes[rows[k]], default, next[k])), .. updates],
                Progress(until, next, change))
            {
                Period = colouring.Period,
                Residues = colour.Residues,
                Colour = $"colour {colour.Colour + 1} of {colouring.Count}",
            };
        });
    }

    private Step[] OverMatrix(Field old, Field[] v, InnerStop? until) => routine.Nested(() =>
    {
        Field push = routine.Scratch("push", term.Space), curvature = routine.Scratch("rowNorms", term.Space);
        Field? before = until is null ? null : routine.Hold("before", term.Space, z.Values);
        Expr[] next = term.G.Gather(piece => Moved(
            piece,
            push.Values.Pick(piece.Components),
            1 / ((metric.T * metric.AtLeastFloor(curvature.Values.Sum())) + metric.Theta[piece.Components[0]]),
            old));
        var update = new Stage("z ← prox of σg* at z + σ a·v", term.Space.Domain, [.. RoutineBuilder.Stores(z, next)], []);
        Field[] state = [.. term.Map.Variables.Select(j => v[j]), z];
        routine.Add(new Call(
            "one sweep over the rows, coloured at run time",
            new MatrixSweep(term.Map, update, push, curvature),
            [.. state, old],
            state,
            metric.T));
        if (before is not null) routine.Count("progress", term.Space, Progress(until, z.Values, z.Values - before.Values));
    });

    private static Tally[] Progress(InnerStop? until, Expr[] next, Expr[] change) =>
        until is null ? [] : [new(until.Change, change.SquaredNorm()), new(until.Size, next.SquaredNorm())];

    private Expr[] Moved(Piece piece, Expr[] push, Expr sigma, Field old)
    {
        int[] rows = piece.Components;
        Expr[] now = z.Values.Pick(rows);
        return piece.ConjugateProx(routine, now + (sigma * (push - (metric.Theta.Pick(rows) * (now - old.Values.Pick(rows))))), sigma);
    }

    // Gershgorin's bound for the rows' block of AAᵀ. It is exact for one row and for the gradient's groups.
    private Expr LargestEigenvalue(int[] rows) => rows.Select(a => rows.Select(b =>
        Abs((from s in term.Map.Rows![a] from t in term.Map.Rows[b] where s.SharesColumnWith(t) select s.Weight * t.Weight).Sum())).Sum()).Largest();
}
