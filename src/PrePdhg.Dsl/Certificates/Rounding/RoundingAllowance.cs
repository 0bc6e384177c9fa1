using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;

namespace PrePdhg.Certificates.Rounding;

/// <summary>
/// What a measured dual value must give way by to be a bound. Rounding is taken before any cancellation: that of Ax and of
/// the data is worth |z|·|A||x|, and that of Aᵀz is worth |A|ᵀ|z| times how far f lets a solution lie from x.
/// </summary>
internal sealed class RoundingAllowance
{
    private readonly IEngine engine;
    private readonly IBoundProblem problem;
    private readonly Measurement totals;
    private readonly double entries;
    private readonly double worthOfOutliers;
    private readonly double inverseCurvature;
    private readonly double inverseWeight;
    private readonly double width;
    private readonly double cost;
    private readonly double range = double.PositiveInfinity;
    private readonly Coupling[] terms;
    private readonly (double Row, double Column)[] stencilSums;
    private (double Row, double Column)[] sums = [];

    public RoundingAllowance(IBoundProblem problem)
    {
        double Surveyed(Total total) => Math.Max(problem.Surveyed(total), 0);
        this.problem = problem;
        engine = problem.Engine;
        Plan plan = problem.Plan;
        totals = plan.Measurement;
        entries = plan.Model.X.Sum(x => engine.Bound.CountOf(x.Space));
        worthOfOutliers = problem.Exact.WorthOfOutliers;

        Looseness looseness = plan.Survey.Looseness;
        inverseCurvature = Surveyed(looseness.InverseCurvature);
        inverseWeight = Surveyed(looseness.InverseWeight);
        width = Surveyed(looseness.Width);
        width += plan.Model.Variables.Max(MeanWidthOfBall);
        cost = Surveyed(looseness.Cost);
        if (plan.Survey.Range is { } known) range = engine.Bound[known.Upper] - engine.Bound[known.Lower];

        terms = plan.Model.Terms;
        stencilSums = Array.ConvertAll(plan.Survey.Entries, sizes => (Surveyed(sizes.RowSum), Surveyed(sizes.ColumnSum)));
    }

    /// <summary>Whether f keeps x from going arbitrarily far. If not, only the audit finds bounds.</summary>
    public bool IsFinite => double.IsFinite(Math.Min(width, range));

    /// <summary>Call it before any reading. It may take a norm estimate, which belongs in set-up, where it can be cancelled.</summary>
    public void Prepare() =>
        sums = Each.Of(terms.Length, i => terms[i].Map.IsLocal ? stencilSums[i] : engine.Operators.LargestSums(terms[i].Map));

    /// <summary>For the engine's last measurement.</summary>
    /// <param name="distance">How far a solution may lie from x, in all and in any one entry, where f does not tell.</param>
    public double Read((double Total, double Largest)? distance = null)
    {
        double epsilon = engine.Bound.Precision.Epsilon;
        double magnitude = engine[totals.Magnitude];
        double ofValues = RoundingBudget.OfMeasuredSum(epsilon) * magnitude;
        double ofImages = 0;
        for (int i = 0; i < sums.Length; i++) ofImages += sums[i].Row * Math.Max(engine[totals.LargestX], 0) * engine[totals.TotalZ[i]];

        // ‖x* − x‖₁, where no part of the objective can exceed the whole.
        double held = Math.Sqrt(2 * entries * magnitude * inverseCurvature) + (magnitude * inverseWeight) + (entries * width);
        double largestAdjoint = LargestAdjoint();
        double ofAdjoints = largestAdjoint > 0 ? largestAdjoint * (distance?.Total ?? Math.Min(held, entries * range)) : 0;
        if (distance is { Largest: var farthest }) ofAdjoints = Math.Min(ofAdjoints, TotalAdjoint() * farthest);
        return ofValues + (epsilon * RoundingBudget.Product * (ofImages + ofAdjoints)) + OfData();
    }

    /// <summary>What rounding the data to single precision may be worth. At a kink z does not show that.</summary>
    public double OfData()
    {
        if (!engine.Bound.Precision.IsSingle) return 0;

        // By Cauchy and Schwarz, no quadratic is steeper on average than its value allows.
        double move = engine.Bound.Precision.Epsilon * Math.Max(engine[totals.LargestX], 0);
        double curvature = problem.Scales.Curvature;
        double ofQuadratics = Math.Sqrt(2 * curvature * engine[totals.Magnitude] / entries) + (curvature * move);
        return entries * worthOfOutliers * move * (problem.Scales.Slope + ofQuadratics);
    }

    // A bound on the entries of |A|ᵀ|z|.
    private double LargestAdjoint()
    {
        double largest = cost;
        for (int i = 0; i < sums.Length; i++) largest += sums[i].Column * Math.Max(engine[totals.LargestZ[i]], 0);
        return largest;
    }

    // One on their sum.
    private double TotalAdjoint()
    {
        double total = cost * entries;
        for (int i = 0; i < sums.Length; i++) total += sums[i].Row * engine[totals.TotalZ[i]];
        return total;
    }

    // Two points of a ball differ by at most its diameter times √n in the 1-norm.
    private double MeanWidthOfBall(Primal variable) =>
        variable.F.Pieces[0].Atom?.Traits.Radius is { } radius
            ? 2 * engine.Bound.Evaluate(radius) / Math.Sqrt(engine.Bound.CountOf(variable.Space))
            : 0;
}
