using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>What preconditioned PDHG and its ADMM twin share: the metrics, and the dual step from an extrapolated point.</summary>
internal abstract class Preconditioned : Scheme
{
    protected Preconditioned(Context context, string name, Func<Coupling, MetricChoice> choose, bool hasOneStep = false)
        : base(context, name)
    {
        OwnM1 = Model.PrimalMetric is { Definition: SolverMetric } own ? new OwnMetric(own[0], Storage) : null;
        HasOneStep = hasOneStep || OwnM1 is not null;
        MetricChoice ChoiceFor(Coupling term) => term.Metric is { } declared ? MetricBlock.ChoiceOf(declared, term.Space, Storage)
            : OwnM1 is null ? choose(term)
            : new MetricChoice(MetricKind.Unit);

        Metrics = Each.Of(Model.Terms.Length, i => new TermMetric(context, i, ChoiceFor(Model.Terms[i])));
        RequireRoomForOwnMetrics();
        M1 = Each.Of(Model.X.Length, PrimalMetric);
        Notes.Add(DescribeM1());
        Notes.AddRange(Metrics.Select(DescribeM2));
    }

    public TermMetric[] Metrics { get; }

    /// <summary>The Q of M1 = ρQ/τ, if that is the user's own.</summary>
    public OwnMetric? OwnM1 { get; }

    /// <summary>Stores M1 and a diagonal majorant of M2, where the user fixed a metric and the driver must check the pair.</summary>
    public (Routine Routine, Field[] M1, Field[] M2)? Inspection { get; private set; }

    /// <summary>With one step M1 is I/τ, as the classical methods have it, and the driver sets each tᵢ to suit.</summary>
    public override bool HasOneStep { get; }

    public override IEnumerable<Routine> Routines =>
        Inspection is { } inspection ? base.Routines.Append(inspection.Routine) : base.Routines;

    /// <summary>The diagonal of M1, for each variable and component.</summary>
    protected Expr[][] M1 { get; }

    private Node? DiagonalM1 => OwnM1 is null ? Model.PrimalMetric : null;

    public override Scheme Build()
    {
        if (DiagonalM1 is not null || Metrics.Any(metric => metric.Choice.Kind == MetricKind.Fixed))
        {
            Field[] m1 = Array.ConvertAll(Model.X, x => Storage.State("m1", x.Space));
            Field[] m2 = Array.ConvertAll(Model.Z, z => Storage.State("m2", z.Space));
            Routine inspect = RoutineBuilder.Build(Storage, "Inspect", routine =>
            {
                for (int j = 0; j < m1.Length; j++) routine.Set("M1", (m1[j], M1[j]));
                for (int i = 0; i < m2.Length; i++) routine.Set("M2", (m2[i], Metrics[i].Majorant));
            });
            Inspection = (inspect, m1, m2);
        }

        return base.Build();
    }

    /// <summary>Steps every term's dual.</summary>
    /// <param name="routine">Takes the steps.</param>
    /// <param name="bar">x̄, which may be overwritten.</param>
    /// <param name="from">Each term's z_old.</param>
    /// <param name="knownImage">A term's Ax̄, where it can be had without a product.</param>
    protected void WriteDualSteps(RoutineBuilder routine, Field[] bar, Func<int, Field> from, Func<int, Expr[]?> knownImage)
    {
        // Sweeps come last, so that the last of them may use x̄ up instead of a copy.
        int[] order = [.. Enumerable.Range(0, Metrics.Length).OrderBy(i => DualStep.IsSweep(Metrics[i]) ? 1 : 0)];
        foreach (int i in order)
        {
            LinearMap map = Model.Terms[i].Map;
            if (!DualStep.IsSweep(Metrics[i]))
            {
                new DualStep(routine, Metrics[i], from(i)).Write(knownImage(i) ?? map.Forward(routine, bar));
                continue;
            }

            bool isLast = i == order[order.Length - 1];
            Field[] v = isLast ? bar : map.PerVariable(CopyOfBar);
            new Sweeps(routine, Metrics[i]).Write(from(i), v);
        }

        Field CopyOfBar(int j)
        {
            Field copy = routine.Hold("v", bar[j].Space, bar[j].Values, "v ← x̄");
            if (routine.RestingValues.TryGetValue(bar[j], out Field? atRest)) routine.RestingValues[copy] = atRest;
            return copy;
        }
    }

    protected Motion MotionOf(int index, Func<Expr[][]> pull)
    {
        TermMetric metric = Metrics[index];
        int[] variables = metric.Term.Map.Variables;
        int sharers = HasOneStep ? Metrics.Length : 1;
        Moving[] primal = Array.ConvertAll(variables, j => new Moving(Model.X[j].Space, Model.X[j].Values, metric.P[j] / sharers));
        Expr typicalP = metric.P[variables[0]].Sum() / metric.P[variables[0]].Length;
        Expr scale = metric.Choice.Scale;
        if (!metric.IsGram && metric.Choice.Own is null)
        {
            var dual = new Moving(metric.Term.Space, metric.Term.Z.Values, scale * metric.Q);
            return new Motion(primal, [dual], (typicalP, scale * metric.Q.Sum() / metric.Q.Length));
        }

        // Under AAᵀ, z moves as far as Aᵀz does.
        Expr[][] pulled = pull();
        Moving[] pulls = Array.ConvertAll(variables, j => new Moving(Model.X[j].Space, pulled[j], Each.Repeat(scale, pulled[j].Length)));
        return new Motion(primal, pulls, (typicalP, scale * metric.Term.Gain));
    }

    private static string DescribeM2(TermMetric metric)
    {
        Coupling term = metric.Term;
        string block = $"M2 for {term.Z.Name}, on {term.Map.Expression}: {metric.Choice}";
        if (!DualStep.IsSweep(metric) || !term.Map.IsLocal || term.G.IsWhole) return block;

        Colouring colouring = Sweeps.ColouringOf(term);
        string cell = string.Join(" × ", colouring.Period.LastAxes(term.Space.Domain.Rank));
        return $"{block} in {colouring.Count} colours that repeat every {cell} points";
    }

    private void RequireRoomForOwnMetrics()
    {
        if (Model.PrimalMetric is not { } m1) return;

        if (Model.Terms.FirstOrDefault(term => OwnM1 is not null && term.Metric is not null) is { } measured)
        {
            throw new PlanException("With Metric.FromSolver as M1, every block of M2 is τI. Leave this metric out.", measured.Metric);
        }

        if (Metrics.Any(metric => metric.Choice.Own is not null))
        {
            throw new PlanException("With Metric.FromSolver as a block of M2, M1 is derived from it. Leave M1 out.", m1);
        }

        bool isLinear = Model.Variables
            .SelectMany(variable => variable.F.Pieces)
            .All(piece => piece is { Atom: null, IsCurved: false, HasBox: false });
        if (OwnM1 is not null && (!isLinear || Model.Terms.Length == 0 || this is not PdhgScheme))
        {
            throw new PlanException(
                "Metric.FromSolver as M1 needs Method.Auto or Method.IPrePdhg, a term, and an f that is Linear at most, since no other prox "
                + "is one solve. Move the rest of f to G.",
                m1);
        }
    }

    private string DescribeM1()
    {
        if (OwnM1 is not null) return "M1 = ρQ/τ, for your own Q and the least ρ with ρQ ⪰ AᵀA";
        if (Model.PrimalMetric is not null) return "M1 is the given one";
        bool isScalar = Metrics.All(metric => metric.Choice.Kind is MetricKind.Scalar or MetricKind.Gram or MetricKind.Own);
        if (!isScalar) return "M1 is the diagonal that the terms' blocks of M2 call for";
        return Metrics.Length > 1 && !HasOneStep ? "M1 = (Σ 1/τᵢ) I" : "M1 = I/τ";
    }

    private Expr[] PrimalMetric(int j) => DiagonalM1 is { } declared ? DeclaredPrimalMetric(j, declared) : DerivedPrimalMetric(j);

    private Expr[] DerivedPrimalMetric(int j)
    {
        Primal variable = Model.Variables[j];
        Expr[] diagonal = Each.Zeros(variable.Space);
        for (int i = 0; i < Metrics.Length && !HasOneStep; i++) diagonal += Metrics[i].P[j] / Controls.Tau[i];
        if (diagonal.AreZero()) diagonal = Each.Repeat(1 / (Expr)Controls.Tau[0], diagonal.Length);
        return variable.F.Level(diagonal);
    }

    private Expr[] DeclaredPrimalMetric(int j, Node declared)
    {
        Primal variable = Model.Variables[j];
        MetricChoice choice = MetricBlock.ChoiceOf(declared, variable.Space, Storage);
        if (choice.Kind is MetricKind.Gram or MetricKind.Scalar or MetricKind.Own)
        {
            throw new PlanException(
                "M1 is built from Metric.Identity, Metric.Fixed and Metric.Diagonal. Metric.FromSolver must stand alone.", declared);
        }

        Expr[] sums = Each.Zeros(variable.Space);
        if (choice.Kind == MetricKind.Diagonal)
        {
            foreach (TermMetric metric in Metrics.Where(metric => metric.Term.Map.Variables.Contains(j)))
            {
                sums += choice.Scale * metric.ColumnSums(j);
            }
        }

        Expr[] added = choice.Theta ?? Each.Repeat(sums.AreZero() ? 1 : 0, sums.Length);
        Expr[] diagonal = variable.F.Level(sums + added);
        if (variable.F.IsWhole && !diagonal.AreOneNumber())
        {
            throw new PlanException("This f couples all its entries, so M1 must be one number.", declared);
        }

        return diagonal;
    }
}
