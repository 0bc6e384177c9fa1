using PrePdhg.Certificates;
using PrePdhg.Certificates.Rays;
using PrePdhg.Certificates.Separable;
using PrePdhg.Certificates.Smooth;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.TruncatedNewton;

/// <summary>
/// <see cref="ProjectedNewton"/>, for a smooth g that couples its entries. Its first step only measures the start.
/// It leaves the engine alone, and a scheme follows if it stalls.
/// </summary>
internal sealed class TruncatedNewtonAlgorithm(SolveContext context, SmoothProblem problem) : IAlgorithm
{
    /// <summary>It has stalled after this many steps in which the gap does not halve.</summary>
    private const int Patience = 30;

    /// <summary>What the goal is multiplied by when a point that met it is refused.</summary>
    private const double Tightening = 0.05;

    /// <summary>The arrays that it works in, over the rows and over the columns.</summary>
    private const int RowArrays = 11;
    private const int ColumnArrays = 16;

    private LocalLoss? loss;
    private ProjectedNewton? newton;
    private SmoothPoint? point;
    private double goal = 0.5 * context.Rules.Tolerance;
    private double record = double.PositiveInfinity;
    private int idleSteps;
    private bool isUnderWay;

    public IEnumerable<AlgorithmChoice> Choices => [AlgorithmChoice.TruncatedNewton];

    public double Bytes => newton is null ? AllBytes : 0;

    public IEnumerable<MemoryUse> MemoryUses => [new MemoryUse(AllBytes)];

    public int Iterations => newton?.Steps ?? 0;

    public Standing Standing { get; private set; }

    public Effort? Lead => new(Standing);

    // Each of its points is lower than the last.
    public Candidate? Kept => point;

    public bool CanResume => !isUnderWay;

    private double AllBytes => sizeof(double) * (((double)RowArrays * problem.A.Rows) + ((double)ColumnArrays * problem.A.Columns));

    private LocalLoss Loss => loss ??= new LocalLoss(problem, context.Team);

    private ProjectedNewton Newton => newton ??= new ProjectedNewton(Loss, ReadStart());

    private double Size => context.Rules.SizeOf(Newton.Value, 0);

    private double Error => Newton.Gap == 0 ? 0 : Newton.Gap / Size;

    private bool HasStalled => Newton.IsStuck || idleSteps > Patience || !double.IsFinite(Newton.Value);

    public bool Claims(Effort rival) => Standing != Standing.Ended;

    public void Advance(Budget budget)
    {
        isUnderWay = true;
        if (newton is null || budget.Left <= 0) return;

        newton.Step(goal * Size);
        (record, idleSteps) = newton.Gap < record / 2 ? (newton.Gap, 0) : (record, idleSteps + 1);
    }

    public Candidate Measure() => point = NewPoint();

    public void Keep()
    {
    }

    public Outcome? Offer(Certifier judge)
    {
        if (point!.Estimate.HasDiverged) return null;
        if (!(Error <= goal) && !HasStalled) return context.Rules.Optimum is null ? null : judge.Check(point);

        // A point that has been refused far below the tolerance needs a better repair of its dual, and no more steps.
        bool isFinal = HasStalled || Error <= StoppingRules.HopelessRepair * context.Rules.Tolerance;
        goal = Tightening * Math.Min(goal, Error);
        return judge.Check(NewPoint(new SmoothGap(Loss, Newton.X, Newton.Gives), isFinal));
    }

    public IEnumerable<Drift> Drifts() => [];

    public void Adapt()
    {
        isUnderWay = false;
        Standing = HasStalled ? Standing.Ended : Standing.Busy;
    }

    public void Persist(SolveState state)
    {
        Standing = (Standing)state.Pass((int)Standing);
        if (!state.Pass(newton is not null)) return;

        // A resumed solve may ask for another tolerance.
        bool keepsGoal = state.Pass(context.Rules.Tolerance) == context.Rules.Tolerance;
        double storedGoal = state.Pass(goal);
        if (keepsGoal) goal = storedGoal;
        state.Note(ref record);
        state.Note(ref idleSteps);
        Newton.Persist(state);
        if (state.Reads) Measure();
    }

    /// <summary>The start, if a stop came before it was measured.</summary>
    public Candidate? StartIfIdle()
    {
        using var shield = StopScope.Never();
        return point is null ? Measure() : null;
    }

    private SmoothPoint NewPoint(SmoothGap? gap = null, bool isFinal = false)
    {
        var estimate = new Estimate
        {
            Objective = Newton.Value,
            Residual = Error,
            IsFeasible = true,
            HasDiverged = !double.IsFinite(Newton.Value),
        };
        return new SmoothPoint(context.Certifier, Newton.X, [.. Loss.Slopes], estimate) { Gap = gap, IsFinal = isFinal };
    }

    private double[] ReadStart()
    {
        var x = new double[problem.F.Length];
        if (context.Options.Start is { } given && given != Start.Data && given != Start.Zero)
        {
            ProblemModel model = context.Problem.Plan.Model;
            new StartWriter(context.Problem).Write(given, model.Z);
            x = context.Problem.Engine.ReadDoubles(model.X);
        }

        return [.. problem.F.Zip(x, (f, entry) => f.Confine(entry))];
    }
}
