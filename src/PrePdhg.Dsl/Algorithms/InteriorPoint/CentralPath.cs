using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// Primal-dual steps under the exact metric KᵀDK, in which each row's stiffness is the curvature of its function under a
/// barrier. That is Mehrotra's interior-point method.
/// The order and pattern of the factor are kept, and its values are new in each iteration.
/// </summary>
internal sealed class CentralPath
{
    /// <summary>About how many iterations a solve takes.</summary>
    public const int UsualIterations = 16;

    private const int MostIterations = 200;

    /// <summary>It has stalled if what is left of the residuals and the gap does not halve in this many iterations.</summary>
    private const int Patience = 10;

    /// <summary>The same for a problem that is known to have a solution.</summary>
    private const int LongPatience = 4 * Patience;

    /// <summary>The share of the way to the barrier's edge that a step goes.</summary>
    private const double Boldness = 0.995;

    /// <summary>The most stiffness of a row, against the usual ratio of slope to point.</summary>
    private const double MostStiffness = 1e12;

    /// <summary>Exact steps have removed the first residuals once this share of them is left.</summary>
    private const double Removed = 1e-8;

    /// <summary>A relative residual below this counts as met, when a stall is judged.</summary>
    private const double Met = 1e-10;

    /// <summary>From this error on, the duals of a search bound the least miss above zero.</summary>
    private const double Telling = 0.5;

    /// <summary>Two steps shorter than this, one after the other, are a jam.</summary>
    private const double Jammed = 0.1;

    private const int MostWidenings = 3;

    /// <summary>From this error on, the active set may be known.</summary>
    private const double Polishable = 1e-5;

    /// <summary>What the barrier costs for each row in an iteration.</summary>
    private const double RowCost = 100;

    /// <summary>A solve that costs less than this is over sooner than an audit is set up.</summary>
    private const double SmallSolve = 5e6;

    /// <summary>A point or a slope that has grown this many times over may be on its way along a ray.</summary>
    private const double Runaway = 1e5;

    private readonly SeparableProblem problem;
    private readonly Barrier barrier;
    private readonly RowMetric metric;
    private readonly double tolerance;
    private readonly bool seeksFeasibility;
    private readonly bool isSmall;
    private readonly double[] y;
    private readonly double[] w;
    private readonly double[] dualResidual;
    private readonly NewtonStep newton;
    private readonly Regularisation regularisation = new();
    private (double Move, double Price) first;
    private (double Move, double Price) room;
    private double firstProducts;
    private int shortSteps;
    private int widenings;
    private int patience;
    private (double Primal, double Dual) left = (1, 1);
    private (double Move, double Price) usual;
    private double products;
    private double worthOfResiduals;
    private double record = 1;
    private int recordIteration;
    private bool isOver;
    private bool isPredicted;

    /// <param name="problem">The problem.</param>
    /// <param name="system">On its matrix.</param>
    /// <param name="tolerance">The error to reach.</param>
    /// <param name="seeksFeasibility">Whether to minimise how far the rows miss their bounds, in place of the objective.</param>
    /// <param name="team">The threads.</param>
    public CentralPath(SeparableProblem problem, SaddleSystem system, double tolerance, bool seeksFeasibility, Team team)
    {
        this.problem = problem;
        isSmall = problem.IsCurved && IsSmall(system);
        this.tolerance = tolerance;
        this.seeksFeasibility = seeksFeasibility;
        patience = seeksFeasibility ? LongPatience : Patience;
        metric = new RowMetric(system, team);
        barrier = new Barrier(problem, metric.Units, seeksFeasibility);
        int rows = metric.Units.Length;
        y = new double[rows];
        w = new double[rows];
        dualResidual = new double[metric.Columns];
        newton = new NewtonStep(barrier, metric, y, dualResidual);
    }

    public int Iterations { get; private set; }

    public double Objective { get; private set; }

    /// <summary>The largest miss of a constraint, against the usual entry.</summary>
    public double Infeasibility { get; private set; }

    /// <summary>The largest of its relative gap and residuals.</summary>
    public double Error { get; private set; } = 1;

    /// <summary>Whether both x and z all but meet their constraints, so that there is no ray to be sought.</summary>
    public bool SeemsSolvable { get; private set; }

    public bool HasStalled { get; private set; }

    public bool IsRunningOff => usual.Move > Runaway * first.Move || usual.Price > Runaway * first.Price;

    /// <summary>Where it is now, in arrays that the caller may keep.</summary>
    public PrimalDualPair Point => new(Each.Of(metric.Columns, j => barrier.Functions[j].Confine(y[j])), w[metric.Columns..]);

    /// <summary>The same, with the entries of x that are on their way to a kink put on it.</summary>
    public PrimalDualPair Pinned => Polish.Pinned(barrier, Point);

    /// <summary>The way that x was last about to go.</summary>
    public double[] Heading => newton.Values[..metric.Columns];

    private double MissOfStep => metric.Inaccuracy / usual.Move;

    /// <summary>What a solve is likely to cost.</summary>
    public static double CostOf(SaddleSystem system) =>
        LeastCostOf(system.Matrix) + (UsualIterations * (system.FactorCost + (4 * system.SolveCost)));

    public static bool IsSmall(SaddleSystem system) => CostOf(system) < SmallSolve;

    /// <summary>The same without the factor, which takes some work to know.</summary>
    public static double LeastCostOf(WrittenMatrix a) => UsualIterations * ((8 * a.PassCost) + (RowCost * ((double)a.Rows + a.Columns)));

    /// <summary>The memory of a path, without its factor.</summary>
    public static double BytesOf(SeparableProblem problem)
    {
        // The metric has 5 arrays over the rows, the path 2, its step 4, and a polish 6. A kink has 3 numbers in a kept step.
        double rowBytes = Unsafe.SizeOf<ScalarFunction>() + sizeof(int) + (17 * sizeof(double));
        double kinkBytes = Unsafe.SizeOf<Kink>() + (3 * sizeof(double));
        double rows = (double)problem.F.Count + problem.G.Count;
        double ofCones = problem.Cones.Length > 0 ? ConeBarrier.RowBytes * problem.G.Count : 0;
        return (rowBytes * rows) + (kinkBytes * Barrier.CountKinks(problem, seeksFeasibility: false)) + ofCones;
    }

    /// <summary>Takes one Newton step. The first also places the start.</summary>
    public void Advance()
    {
        if (Iterations == 0) Begin();
        RenewPredictor();
        (double primal, double dual) = Correct();
        Move(Math.Min(Boldness * primal, 1), Math.Min(Boldness * dual, 1));
        Iterations++;
        Measure();
        shortSteps = Math.Min(primal, dual) < Jammed ? shortSteps + 1 : 0;
        if (shortSteps >= 2 && widenings < MostWidenings) Widen();
        if (worthOfResiduals > products && Math.Max(left.Primal, left.Dual) < Removed) regularisation.Ease(MissOfStep, Error);
        Watch();
        if (double.IsFinite(Error)) Predict();
    }

    /// <summary>Lets it go on after a stall, for a problem that is known to have a solution.</summary>
    public void Persevere()
    {
        patience = LongPatience;
        HasStalled = isOver || Error <= tolerance;
    }

    public IEnumerable<PrimalDualPair> Offers()
    {
        // Duals that are strictly inside their domain prove more readily than those of a vertex.
        if (seeksFeasibility && Error < Telling) yield return Point;

        bool hasActiveSet = !problem.IsLifted || seeksFeasibility;
        foreach (PrimalDualPair pair in hasActiveSet ? PolishedOffers() : BalancedOffers()) yield return pair;
    }

    /// <summary>Call it between steps.</summary>
    public void Persist(SolveState state)
    {
        Iterations = state.Pass(Iterations);
        HasStalled = state.Pass(HasStalled);
        state.Note(y);
        foreach (ref Kink kink in barrier.Kinks.AsSpan()) kink.Persist(state);
        barrier.Cones.Persist(state);
        first = (state.Pass(first.Move), state.Pass(first.Price));
        room = (state.Pass(room.Move), state.Pass(room.Price));
        left = (state.Pass(left.Primal), state.Pass(left.Dual));
        state.Note(ref firstProducts);
        regularisation.Persist(state);
        state.Note(ref shortSteps);
        state.Note(ref widenings);
        state.Note(ref patience);
        state.Note(ref record);
        state.Note(ref recordIteration);
        state.Note(ref isOver);
        if (state.Reads && Iterations > 0) Measure();
    }

    private IEnumerable<PrimalDualPair> BalancedOffers()
    {
        if (!(Error <= tolerance || (HasStalled && Error <= 1e3 * tolerance))) yield break;

        RenewPredictor();
        double[] z = Polish.Balanced(barrier, metric, w);
        double[] pinned = Pinned.X;
        problem.PinToApexes(barrier.Cones.Vanishing(metric.Units, usual), pinned);
        PrimalDualPair sparse = problem.Confined(pinned, [.. z]);
        if (!sparse.X.SequenceEqual(Point.X)) yield return sparse;

        // Pinning moves x by about the error, so a sparse answer may take one more step.
        if (sparse.X.SequenceEqual(Point.X) || HasStalled || Error <= 1e-2 * tolerance)
        {
            yield return Point with { Z = z, IsFinal = HasStalled || Error <= 1e-3 * tolerance };
        }
    }

    private IEnumerable<PrimalDualPair> PolishedOffers()
    {
        // Without kinks a full step is Newton's own, and what error it leaves may be the rounding of steep slopes.
        bool hasArrived = barrier.Kinks.Length == 0 && HasStalled && double.IsFinite(Error);
        if (hasArrived || Error <= Math.Max(Polishable, tolerance))
        {
            RenewPredictor();
            yield return Polish.Run(barrier, metric, y, w) with { IsSoonBettered = isSmall && !HasStalled && Error > 1e-3 * tolerance };
        }

        if (!(hasArrived || Error <= 1e-3 * tolerance || (HasStalled && Error <= 1e3 * tolerance))) yield break;
        yield return Pinned;
        yield return Point with { IsFinal = HasStalled };
    }

    private void Begin()
    {
        room = first = InteriorStart.Place(barrier, metric, y);
        Measure();
        firstProducts = products;
    }

    // A step that would add more to the misses than it is to remove is found again.
    private (double Primal, double Dual) Correct()
    {
        while (true)
        {
            (double, double) shares = newton.Correct(products);
            if (!regularisation.TryRaise(MissOfStep, Error)) return shares;
            Predict();
        }
    }

    // Short steps jam a solve whose point or slopes have outgrown its start. It goes on from a wider one.
    private void Widen()
    {
        const double Unmet = 1e-3;
        const double Wider = 100;

        // Slopes also grow harmlessly, where many solve the dual.
        bool isPointCramped = usual.Move > room.Move && left.Dual > Unmet;
        bool isSlopeCramped = usual.Price > 10 * room.Price && left.Primal > Unmet;
        if (!isPointCramped && !isSlopeCramped) return;
        room = (isPointCramped ? Wider * usual.Move : room.Move, isSlopeCramped ? Wider * usual.Price : room.Price);
        InteriorStart.CentreAll(barrier, metric.Units, y, room);
        Measure();
        firstProducts = products;
        left = (1, 1);
        (record, recordIteration) = (1, Iterations);
        shortSteps = 0;
        widenings++;
    }

    private void Watch()
    {
        double rest = Math.Max(Math.Max(left.Primal, left.Dual), firstProducts > 0 ? products / firstProducts : 0);
        if (rest < record / 2) (record, recordIteration) = (rest, Iterations);
        isOver = Iterations >= MostIterations || !double.IsFinite(Error) || rest < 1e-30;
        HasStalled = isOver || Iterations - recordIteration >= patience;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure()
    {
        metric.Lift(y);
        barrier.Linearise();
        barrier.ExpectPoints(y);
        double objective = 0;
        for (int row = 0; row < y.Length; row++) w[row] = barrier.Functions[row].RoundSlope(y[row]);
        (products, double worth, double miss) = barrier.Cones.Measure(y, metric.Units, w);
        (double Move, double Price) sums = (0, 0);
        for (int row = 0; row < y.Length; row++)
        {
            ref ScalarFunction entry = ref barrier.Functions[row];
            double unit = metric.Units[row];
            objective += entry.Value(y[row]);
            foreach (ref Kink kink in barrier.KinksOf(row))
            {
                w[row] += kink.Slope;
                products += kink.Products;
                worth += Math.Abs(kink.Miss(y[row])) * Math.Abs(kink.Slope);
                if (!kink.HasHigh || !kink.HasLow) miss = Math.Max(miss, Math.Abs(y[row] - entry.Confine(y[row])) / unit);
                else if (!entry.HasKnee) objective += (y[row] - kink.Place) * (y[row] < kink.Place ? kink.Low : kink.High);
            }

            sums = (sums.Move + (Math.Abs(y[row]) / unit), sums.Price + (Math.Abs(w[row]) * unit));
        }

        usual = ((sums.Move / y.Length) + (1e-6 * first.Move), (sums.Price / y.Length) + (1e-6 * first.Price));
        barrier.UsualMove = usual.Move;
        double[] adjoint = metric.Adjoint(w);
        double worst = 0;
        for (int j = 0; j < dualResidual.Length; j++)
        {
            dualResidual[j] = w[j] + adjoint[j];
            worth += Math.Abs(dualResidual[j] * y[j]);
            worst = Math.Max(worst, Math.Abs(dualResidual[j]) * metric.Units[j]);
        }

        Objective = objective;
        worthOfResiduals = worth;
        Infeasibility = miss / usual.Move;
        SeemsSolvable = Math.Max(Infeasibility, worst / usual.Price) <= Met && Math.Max(left.Primal, left.Dual) < Removed;
        double size = Math.Abs(objective) + (1e-3 * usual.Move * usual.Price);
        Error = Math.Max((products + worth) / size, Math.Max(Infeasibility, worst / usual.Price));
    }

    private void RenewPredictor()
    {
        if (!isPredicted || !metric.IsFactored) Predict();
    }

    private void Predict()
    {
        double ratio = usual.Price / usual.Move;
        newton.Predict(regularisation.Stiffness * ratio, MostStiffness * ratio);
        isPredicted = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(double primalShare, double dualShare)
    {
        for (int j = 0; j < metric.Columns; j++) y[j] += primalShare * newton.Values[j];
        foreach (ref Kink kink in barrier.Kinks.AsSpan()) kink.Move(primalShare, dualShare);
        barrier.Cones.Move(primalShare);
        left = (left.Primal * (1 - primalShare), left.Dual * (1 - dualShare));
    }
}
