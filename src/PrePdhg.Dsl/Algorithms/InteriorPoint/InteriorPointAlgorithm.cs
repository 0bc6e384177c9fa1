using PrePdhg.Certificates;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Certificates.Rays;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Methods;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// The interior-point method, which takes one turn: first if it is cheap, and otherwise once the leader has spent about as much.
/// If its path stalls, it seeks the least miss of the constraints. That always exists. If it is not zero its duals prove so,
/// and if it is, x may have been running off. Failing both, the first path goes on with more patience.
/// </summary>
internal sealed class InteriorPointAlgorithm(MatrixSolve solve) : IAlgorithm
{
    /// <summary>It is due when it is likely to cost this many times the work so far.</summary>
    private const double Impatience = 2;

    /// <summary>The same once coordinate descent has stalled.</summary>
    private const double LastResort = 100;

    /// <summary>A scheme that needs fewer iterations than this never pays for writing its operators out.</summary>
    private const int LeastWait = 200;

    /// <summary>About how many iterations a scheme takes on a matrix whose functions have kinks.</summary>
    private const int UsualWait = 2000;

    /// <summary>Sweeps over a signal take this many iterations first, which tell their course.</summary>
    private const int LeastWaitForSweeps = 80;

    /// <summary>If they are likely to need fewer than this in all, writing them out does not pay.</summary>
    private const int LeastCourseOfSweeps = 1000;

    private const int StepsForRays = 1000;

    /// <summary>At this error it is known which entries of x lie on their kinks.</summary>
    private const double NearEnd = 1e-3;

    /// <summary>An error that grows this many times from there has met the rounding of the factor.</summary>
    private const double Setback = 2;

    private const string OnItsTurn = "the interior-point method takes a turn";

    private readonly Certifier certifier = solve.Context.Certifier;

    // Finding the cost of a factor is work too, so it is only asked for when the leader's work has doubled.
    private double nextInquiry;
    private double allowedCost;
    private SaddleSystem? system;
    private CentralPath? path;
    private CentralPath? search;
    private double[]? heading;
    private double[]? nearest;
    private double leastError = double.PositiveInfinity;
    private SeparablePoint? point;
    private SeparablePoint? kept;
    private PrimalDualPair? guess;
    private bool hasSeenStart;
    private bool hasGuessed;
    private bool hasMoved;
    private bool isSearchOver;
    private bool isUnderWay;

    public IEnumerable<AlgorithmChoice> Choices => [AlgorithmChoice.InteriorPoint(solve.Context.Problem.Plan.Model)];

    public double Bytes => path is null && system is not null ? solve.Plan.Memory.OfInteriorPoint(system) : 0;

    public IEnumerable<MemoryUse> MemoryUses
    {
        get
        {
            MatrixPlan plan = solve.Plan;
            if (plan.BytesOfStencils is { } bytes)
            {
                yield return new MemoryUse(bytes, OnItsTurn);
                yield break;
            }

            if (plan.Problem is not { } problem) yield break;

            // A scheme has its matrix written out as soon as it is slow.
            double allowed = IsFirst ? plan.CheapCost : Impatience * (plan.Descends ? plan.LikelyDescent.Operations : CostOf(UsualWait));
            if (!plan.Descends) yield return new MemoryUse(plan.Memory.Shared);

            SaddleSystem? likely = plan.Preview(allowed);
            bool runs = likely is not null && CentralPath.CostOf(likely) <= allowed;
            string? ofPlanning = plan.Descends ? "descent is slow, and a factor is sought" : null;
            if (!runs && plan.IsWorthPlanning(allowed)) yield return new MemoryUse(SaddleSystem.BytesToPlan(problem.A), ofPlanning);
            if (likely is null) yield break;

            string? condition = runs ? null : OnItsTurn;
            yield return new MemoryUse(plan.Memory.OfInteriorPoint(likely), condition) { NeedsAudit = plan.Memory.NeedsAudit };
        }
    }

    public int Iterations { get; private set; }

    public Standing Standing { get; private set; }

    public Effort? Lead => null;

    public Candidate? Kept => kept;

    public bool CanResume => !isUnderWay;

    private CentralPath Path => path ??= Begin();

    private bool MayLackSolution =>
        solve.Context.Problem.Plan.Model is { MayBeInfeasible: true } or { MayBeUnbounded: true } && !Path.SeemsSolvable;

    private bool IsFirst => solve.Plan is { GoesFirst: true, Descends: false };

    public bool Claims(Effort rival)
    {
        if (Standing == Standing.Ended || CostAllowedAfter(rival) is not { } cost) return false;
        (allowedCost, system) = (cost, solve.Plan.SystemWithin(cost));
        return system is not null;
    }

    // It cannot use a start, but one with duals may be a solution already.
    public void Advance(Budget budget)
    {
        isUnderWay = true;
        bool looksAtStart = IsFirst && !hasSeenStart && solve.Context.Options.Start is { Duals.Length: > 0 };
        hasSeenStart = true;
        hasMoved = !looksAtStart && budget.Left > 0;
        if (!hasMoved) return;

        bool mayGuess = !hasGuessed && CentralPath.IsSmall(system!) && ActiveSetGuess.Fits(solve.Problem);
        guess = mayGuess && ActiveSetGuess.Run(solve.Problem, system!, solve.Context.Team) is { IsFinite: true } found ? found : null;
        hasGuessed = true;
        if (guess is null) (search ?? Path).Advance();
        Iterations++;
    }

    public Candidate Measure()
    {
        if (guess is not null) return point = solve.PointAt(guess with { IsSoonBettered = true });
        if (path is null) return point = solve.PointAt(solve.CopyStart() ?? solve.Problem.Origin());

        var estimate = new Estimate { Objective = path.Objective, Infeasibility = path.Infeasibility, Residual = path.Error };
        estimate = estimate with { IsFeasible = path.Infeasibility == 0, HasDiverged = !double.IsFinite(path.Error) };
        return point = solve.PointAt(path.Point, estimate);
    }

    public void Keep() => kept = point;

    public Outcome? Offer(Certifier judge)
    {
        if (guess is not null) return judge.Check(point!);
        if (path is null) return judge.Check(solve.Offer([point!.Pair.Copy()], spent: 0));
        if (search is not null || !hasMoved) return null;

        double spent = (path.Iterations + 1) * CentralPath.CostOf(system!) / CentralPath.UsualIterations;
        return judge.Check(solve.Offer(path.Offers(), spent));
    }

    public IEnumerable<Drift> Drifts()
    {
        if (!hasMoved || guess is not null) yield break;
        if (solve.Problem.Cones.Length > 0 && DriftOfPath() is { } own) yield return own;
        if (search is null) yield break;

        foreach (SeparablePoint least in solve.Offer(search.Offers(), spent: 0))
        {
            least.Take(least.Inspect());
            isSearchOver = certifier.HasSeenFeasible;
            var drift = new Drift(least, StepsForRays);
            if (isSearchOver)
            {
                yield return drift with { OfPoint = Declared(heading!) };

                // A point that has run far off is a direction too, and outlasts the digits of the steps.
                yield return drift with { OfPoint = Declared(Path.Point.X) };
                yield break;
            }

            yield return drift with { OfMultipliers = [least.Audited!.W] };
        }
    }

    public void Adapt()
    {
        (isUnderWay, guess) = (false, null);
        Standing = Standing.Busy;
        if (search is not null)
        {
            if (isSearchOver || search.HasStalled) Persevere();
        }
        else if (path is not null && solve.Plan.DescendsOnX && TryHandOver(path))
        {
            End();
        }
        else if (path is { HasStalled: true })
        {
            if (heading is null) ReactToStall();
            else End();
        }
    }

    public void Persist(SolveState state)
    {
        Standing = (Standing)state.Pass((int)Standing);
        Iterations = state.Pass(Iterations);
        state.Note(ref nextInquiry);
        state.Note(ref allowedCost);
        state.Note(ref hasSeenStart);
        state.Note(ref hasGuessed);
        kept = solve.Pass(kept, state);
        heading = state.PassFrozen(heading);
        nearest = state.PassFrozen(nearest);
        state.Note(ref leastError);
        if (Standing == Standing.Pausing) return;

        system ??= solve.Plan.SystemWithin(allowedCost) ?? solve.Plan.SystemWithin(double.MaxValue);
        if (state.Reads && Standing == Standing.Ended) LendFactor();
        if (state.Pass(path is not null)) Path.Persist(state);
        if (state.Pass(search is not null)) (search ??= NewPath(seeksFeasibility: true)).Persist(state);
    }

    private double? CostAllowedAfter(Effort rival)
    {
        if (IsFirst) return solve.Plan.CheapCost;
        if (rival is { Iterations: null, Standing: Standing.Ended }) return LastResort * rival.Operations;
        if (!IsWorthWriting(rival) || solve.Plan.Problem is null) return null;

        double spent = solve.Plan.BytesOfStencils is null
            ? rival.Operations + CostOf(rival.Iterations ?? 0)
            : Effort.ShareOfSweeps * CostOf((rival.Iterations ?? 0) + rival.Foreseen);
        if (spent == 0 || spent < nextInquiry) return null;
        nextInquiry = 2 * spent;
        return Math.Max(Impatience * spent, solve.Plan.GoesFirst ? 0 : solve.Plan.CheapCost);
    }

    private bool IsWorthWriting(Effort rival)
    {
        if (rival.Iterations is not { } iterations) return rival.Operations > 0;
        if (solve.Plan.BytesOfStencils is not { } bytes) return iterations >= LeastWait;
        bool isSlow = iterations >= LeastWaitForSweeps && iterations + rival.Foreseen >= LeastCourseOfSweeps;
        return isSlow && (nextInquiry > 0 || FreeMemory.Has(bytes));
    }

    private double CostOf(double schemeIterations) =>
        schemeIterations * ((2 * solve.Problem.A.PassCost) + solve.Problem.F.Count + solve.Problem.G.Count);

    private CentralPath Begin()
    {
        LendFactor();
        return NewPath(seeksFeasibility: false);
    }

    private CentralPath NewPath(bool seeksFeasibility) =>
        new(solve.Problem, system!, certifier.Rules.Tolerance, seeksFeasibility, solve.Context.Team);

    // A repair mostly ends the solve, so factoring again after one costs less than keeping a second factor.
    private void LendFactor()
    {
        if (solve.Problem is { HasAllRows: true } or { IsLowered: true, IsLifted: false })
        {
            certifier.Lend(() => new SaddleNormals(system!, solve.Context.Team, solve.Problem.WeightsOf));
        }
    }

    private double[] Declared(double[] x) => x[..solve.Problem.DeclaredColumns];

    // No search measures the miss of a cone. But without a solution the path itself runs off, along a ray of x or of the duals.
    private Drift? DriftOfPath()
    {
        bool isSuspect = (Path.IsRunningOff || Path.HasStalled) && MayLackSolution;
        if (!isSuspect || !point!.Pair.IsFinite || !certifier.CanAudit) return null;

        SeparablePoint far = solve.PointAt(Path.Point);
        far.Take(far.Inspect());
        return new Drift(far, StepsForRays) { OfMultipliers = [far.Audited!.W], OfPoint = Declared(Path.Heading) };
    }

    // Near the end the factor of all columns loses its digits, where that of the columns in use does not.
    private bool TryHandOver(CentralPath running)
    {
        if (running.Error < leastError) (leastError, nearest) = (running.Error, running.Error <= NearEnd ? running.Pinned.X : null);
        bool isLost = nearest is not null && running.Error > Setback * leastError;
        if (isLost) (solve.Handover, nearest) = (nearest, null);
        return isLost;
    }

    private void ReactToStall()
    {
        heading = Path.Heading;
        if (MayLackSolution && solve.Problem.Cones.Length == 0 && certifier.CanAudit) search = NewPath(seeksFeasibility: true);
        else Persevere();
    }

    private void Persevere()
    {
        search = null;
        Path.Persevere();
        if (Path.HasStalled) End();
    }

    private void End() => (Standing, path, heading) = (Standing.Ended, null, null);
}
