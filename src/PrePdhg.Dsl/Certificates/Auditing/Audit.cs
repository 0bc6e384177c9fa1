using System.Numerics.Tensors;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Certificates.Rays;
using PrePdhg.Certificates.Rows;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.Auditing;

/// <summary>
/// The thorough judgement of a point, in double precision and on arrays of its own. A solve asks for it when its own
/// measurements, which are sums over all entries, cannot settle the matter.
/// </summary>
internal sealed class Audit
{
    /// <summary>Up to this many columns a factor costs no more than a few fast transforms.</summary>
    private const int FewColumns = 64;

    /// <summary>A factorisation of so many multiplications costs no more than an inspection or two.</summary>
    private const double CheapFactor = 1e7;

    /// <summary>A proximal step of this share of the usual length is enough to find which bounds are active.</summary>
    private const double ShortStep = 0.1;

    private readonly bool isThorough;
    private readonly Inspection inspection;
    private readonly Tangents tangents;
    private readonly LeastChange leastChange;
    private readonly double[] usualPenalties;
    private AbsorbingRepair[]? absorbing;
    private AbsorbingRepair? bestAbsorbing;
    private int allowed;

    /// <param name="problem">The problem.</param>
    /// <param name="levels">Where its variables start.</param>
    /// <param name="factor">A factor of K to use wherever it may help. Otherwise one is only used where it is cheap.</param>
    public Audit(RowProblem problem, double[] levels, FactorPlan? factor)
    {
        Problem = problem;
        isThorough = factor is not null;
        factor ??= (problem.K as MatrixRows)?.PlanWithin(FactorLimits.Usual.Cost);
        Scales = new RowScales(Problem, levels);
        inspection = new Inspection(Problem, Scales, problem.Data.Bound.Precision.Epsilon);
        tangents = new Tangents(inspection, factor);
        leastChange = new LeastChange(Problem.K, factor);
        Rays = new RayProofs(inspection, tangents, leastChange) { TriesEveryDrift = isThorough || factor?.Cost <= CheapFactor };
        usualPenalties = Array.ConvertAll(Scales.Penalties, penalty => ShortStep * penalty);
    }

    public RowProblem Problem { get; }

    public RowScales Scales { get; }

    /// <summary>Its tests start from the point last inspected.</summary>
    public RayProofs Rays { get; }

    /// <summary>How many of the steps last allowed have been taken.</summary>
    public int StepsSpent => allowed - leastChange.Budget;

    /// <summary>Whether it holds anything that <see cref="Forget"/> would drop.</summary>
    public bool HasLearned => bestAbsorbing is not null;

    private Pair Contact => inspection.Contact;

    /// <summary>How far each row of that point lies outside its domain.</summary>
    public double[] Misses() => inspection.Misses();

    /// <summary>Drops what one solve has learned, so that the next does not depend on it.</summary>
    public void Forget()
    {
        bestAbsorbing = null;
        leastChange.Lent = null;
    }

    public void Persist(SolveState state)
    {
        absorbing ??= AbsorbingRepair.All(inspection, tangents);
        bestAbsorbing = absorbing.ElementAtOrDefault(state.Pass(Array.IndexOf(absorbing, bestAbsorbing)));
    }

    /// <summary>Gives it a quicker way to repair duals, for the rest of this solve.</summary>
    public void Lend(INormalSolver solver) => leastChange.Lent = solver;

    /// <summary>Grants this many steps of conjugate gradients to what follows.</summary>
    public void Allow(int steps) => leastChange.Budget = allowed = steps;

    /// <summary>The multipliers of all rows, from those of the declared terms.</summary>
    public double[] MultipliersOf(double[] x, double[] z)
    {
        var w = new double[Problem.Rows];
        z.CopyTo(w, Problem.Columns);
        if (Problem.Rows > Problem.DeclaredRows) MoveInside(x, w);
        return w;
    }

    /// <summary>Judges the point, and takes the bounds that need no repair. It sets the multipliers of x's own rows.</summary>
    public Findings Inspect(double[] x, double[] w, double tolerance, double[]? penalties = null)
    {
        Problem.Complete(w);
        Findings findings = inspection.Inspect(x, w, penalties ?? usualPenalties, tolerance);
        Touch touch = inspection.Touch with { KeepsAllBounds = true };
        double bound = tangents.Prove(w, touch);

        // With no slopes at all, the bound is the sum of the functions' least values.
        if (findings.IsZero) bound = Math.Max(bound, tangents.Prove(new double[w.Length], touch));
        return findings with { Bound = bound };
    }

    /// <summary>Adds the bound from a repaired dual to the findings of the last inspection.</summary>
    /// <param name="findings">Those findings.</param>
    /// <param name="rounds">The most projections to spend.</param>
    /// <param name="enough">A bound at which to stop.</param>
    /// <param name="canConverge">Whether the method can take multipliers to rounding, so that a proof is only a matter of time.</param>
    public Findings Repair(Findings findings, int rounds, double enough, bool canConverge)
    {
        double[] weights = tangents.RepairWeights();
        bool isFactorCheap = leastChange.Lent is not null || (leastChange.HasFactor && Problem.Columns <= FewColumns);
        double absorbed = isFactorCheap ? double.NegativeInfinity : Absorb(weights, rounds, enough);
        bool projects = double.IsNegativeInfinity(absorbed) || (isThorough && absorbed < enough);
        double bound = projects ? Math.Max(absorbed, Project(weights, enough)) : absorbed;

        bool hasConjugates = Problem.Pieces.All(piece => piece.HasKnownConjugate);
        bool losesNothing = double.IsNegativeInfinity(absorbed) && (canConverge || Problem.Pieces.All(piece => piece.IsSeparable));
        Proof proof = (projects && leastChange.HasFactor, hasConjugates) switch
        {
            (true, true) => losesNothing ? Proof.Exact : Proof.Factored,
            (true, false) => double.IsFinite(bound) ? Proof.Factored : Proof.None,
            _ => double.IsFinite(bound) ? Proof.Scaled : Proof.None,
        };
        return findings with { Bound = Math.Max(findings.Bound, bound), Proof = proof };
    }

    private double Project(double[] weights, double enough)
    {
        double bound = new ProjectedRepair(tangents, leastChange).Repair([.. Contact.Slope], weights, inspection.Touch, enough);
        bool needsNoRepair = bound < enough && Problem.K is MatrixRows && leastChange.IsBalanced(Contact.Slope);
        return needsNoRepair ? Math.Max(bound, tangents.Prove(Contact.Slope, inspection.Touch)) : bound;
    }

    private double Absorb(double[] weights, int rounds, double enough)
    {
        absorbing ??= AbsorbingRepair.All(inspection, tangents);
        if (absorbing.Length == 0) return double.NegativeInfinity;
        bestAbsorbing ??= absorbing.Length == 1 ? absorbing[0] : absorbing.MaxBy(repair => repair.Repair(weights, 0, enough))!;
        double bound = bestAbsorbing.Repair(weights, rounds, enough);
        if (bound < enough) bestAbsorbing = null;
        return bound;
    }

    // A slope of a function of By − d is Bᵀw plus that of whatever was added to the function.
    private void MoveInside(double[] x, double[] w)
    {
        var image = new double[Problem.Rows];
        var rest = new Pair(Problem.Rows);
        Problem.K.Apply(x, image);
        IEnumerable<RowBlock> innerBlocks = Problem.Blocks.Where(block => block.Inner is not null);
        foreach (RowBlock block in innerBlocks.OrderByDescending(block => block.Plan.Inner!.Owner))
        {
            InnerRows inner = block.Plan.Inner!;
            RowBlock owner = Problem.Blocks[inner.Owner];
            if (owner.Map is null) Problem.Complete(w);

            // Under an overwhelming penalty the point stays, and the slope becomes the gradient there.
            double[] penalties = Array.ConvertAll(usualPenalties, penalty => 1e30 * penalty);
            owner.Step(image, new Pair(Problem.Rows), penalties, rest);
            double[] slope = owner.In(w).ToArray();
            double[] point = owner.In(image).ToArray();
            TensorPrimitives.Subtract(slope, owner.In(rest.Slope), slope);
            TensorPrimitives.Subtract<double>(point, block.InnerShift, point);

            double weight = Problem.Data.Bound.Evaluate(inner.Weight);
            block.Inner!.Multiplier(point, slope, weight, 1 / usualPenalties[owner.Start]).CopyTo(block.In(w));
            owner.In(rest.Slope).CopyTo(owner.In(w));
        }
    }
}
