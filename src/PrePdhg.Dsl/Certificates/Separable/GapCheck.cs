using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Separable;

/// <summary>
/// Proves a bound from a candidate in a few products, where the audit would take many.
/// The gap is a sum of local gaps, so nothing cancels in it.
/// It proves nothing for a linear program with constraints, and then only tells whether an audit is worth its time.
/// </summary>
internal sealed class GapCheck(SeparableProblem problem, Team team)
{
    private const double Epsilon = RoundingBudget.Epsilon;
    private const int MostBalancings = 4;

    /// <summary>A row or column whose own terms vanish is measured against this share of the usual term.</summary>
    private const double Floor = 1e-6;

    private readonly WrittenMatrix a = problem.A;
    private readonly bool needsBalancing = problem.F.CountOf((in ScalarFunction f) => f.Curvature == 0 && !f.IsHeldByScaling) > 0;
    private readonly bool hasKinkedRows = problem.G.CountOf((in ScalarFunction g) => g.HasKink) > 0;

    // The duals of a linear program are often far from unique, and only the audit weighs what their rounding may be worth then.
    private readonly bool boundsConstraints =
        problem.G.CountOf((in ScalarFunction g) => g.HasBox) > 0 && (problem.IsLowered || problem.IsCurved);

    private readonly HashSet<int> coneRows = [.. problem.Cones.SelectMany(cone => cone)];
    private readonly double[] image = new double[problem.G.Count];
    private readonly double[] adjoint = new double[problem.F.Count];
    private readonly double[] sizes = new double[problem.F.Count];
    private readonly List<int> unpinned = [];

    // The columns that may have a gap once z is scaled.
    private readonly List<int> restless = [];

    // How far each row lies outside its bounds.
    private double[] misses = [];

    public SeparableProblem Problem => problem;

    public Team Team => team;

    /// <summary>Judges x, and leaves in z the slopes that it was judged by.</summary>
    /// <param name="point">Its x must lie in the domain of f.</param>
    /// <param name="tolerance">A relative gap that needs no improving.</param>
    /// <param name="mostCost">For a factorisation that balances z.</param>
    public Findings Check(PrimalDualPair point, double tolerance, double mostCost)
    {
        problem.Tighten(point.X, team);
        a.Apply(point.X, image, Use.Forward, team);
        (double infeasibility, int worstRow) = ConfineRows(point);
        Price price = PriceOf(point);
        if (infeasibility == 0 && !(price.Gap <= tolerance * Math.Abs(price.Objective))) price = Balance(point, price, mostCost);

        double ofProducts = 2 * RoundingBudget.Residual * price.Leverage;
        double rounding = (RoundingBudget.OfSum(a.Rows + a.Columns) * price.Magnitude) + ofProducts;
        double atKinks = WorthOfRoundingAtKinks(point.X);

        // Far from a solution the bound is a small difference of two long sums, whose like terms may all round one way.
        double wholeGap = price.Gap * (1 + (2.0 * (a.Rows + a.Columns) * Epsilon));
        return new Findings
        {
            Objective = price.Objective,
            Infeasibility = infeasibility,
            WorstRow = worstRow,
            MissAgainstData = boundsConstraints && infeasibility <= RoundingBudget.Residual ? MissOfOwnTerms(point.X) : infeasibility,
            Slack = price.Slack,
            Complementarity = price.LocalGaps + atKinks,
            DualResidual = price.DualResidual,
            DualSlack = 0,
            Rounding = rounding + (price.Objective <= RoundingBudget.ZeroLevel(atKinks) ? atKinks : 0),
            IsZero = false,
            Bound = (infeasibility == 0 || boundsConstraints) && price.Gap < double.PositiveInfinity
                ? price.Objective + price.WorthOfMisses - wholeGap - rounding - atKinks
                : double.NegativeInfinity,
        };
    }

    /// <summary>Whether the point of these findings misses no row by more than rounding, and has a bound of its own.</summary>
    public bool MeetsConstraints(Findings findings) =>
        boundsConstraints && findings.MissAgainstData <= RoundingBudget.Residual && double.IsFinite(findings.Bound);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Sizes(double[] values, double floor)
    {
        double least = floor > 0 ? floor * Sums.Norm<double>(values) / Math.Sqrt(values.Length) : 0;
        var sizes = new double[values.Length];
        for (int k = 0; k < sizes.Length; k++) sizes[k] = Math.Abs(values[k]) + least;
        return sizes;
    }

    // A kink may be far steeper than the slope that a row has on it, and then the rounding of Ax is worth more than z shows.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WorthOfRoundingAtKinks(double[] x)
    {
        if (!hasKinkedRows) return 0;
        var rowSizes = new double[image.Length];
        a.Apply(Sizes(x, 0), rowSizes, Use.Absolute, team);
        double worth = 0;
        for (int i = 0; i < image.Length; i++)
        {
            problem.G.Read(i, out ScalarFunction g);
            if (g.HasKink) worth += (g.High - g.Low) * Math.Max((Epsilon * rowSizes[i]) - Math.Abs(image[i] - g.Knee), 0);
        }

        return worth;
    }

    // Brings Ax and z into their domains, and gives the worst miss of the first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Miss, int Row) ConfineRows(PrimalDualPair point)
    {
        (double Miss, int Row) worst = (0, 0);
        double[]? rowSizes = null;
        if (boundsConstraints && misses.Length == 0) misses = new double[image.Length];
        for (int i = 0; i < image.Length; i++)
        {
            problem.G.Read(i, out ScalarFunction g);
            point.Z[i] = ScalarFunction.Clamp(point.Z[i], g.LeastSlope, g.MostSlope);
            if (!g.HasBox) continue;

            if (rowSizes is null) a.Apply(Sizes(point.X, Floor), rowSizes = new double[image.Length], Use.Absolute, team);
            double inside = g.Confine(image[i]);

            // An empty row has no size, and its 0/0 would displace the worst miss.
            double miss = image[i] == inside ? 0 : Math.Abs(image[i] - inside) / (Math.Abs(inside) + rowSizes[i]);

            // The rounding of Ax may hide a miss, so no row with a bound counts as met exactly.
            if (!(miss < worst.Miss) && !coneRows.Contains(i)) worst = (miss > Epsilon ? miss : Epsilon, i);
            if (boundsConstraints) misses[i] = image[i] - inside;
            image[i] = inside;
        }

        foreach (int[] cone in problem.Cones)
        {
            point.Z[cone[0]] = Math.Min(point.Z[cone[0]], -(1 + RoundingBudget.OfSum(cone.Length)) * Lorentz.LengthOfRest(cone, point.Z));
            double miss = MissOf(cone) == 0 ? 0 : MissOf(cone) / cone.Max(i => Math.Abs(image[i]) + rowSizes![i]);
            if (!(miss < worst.Miss)) worst = (miss > Epsilon ? miss : Epsilon, cone[0]);
        }

        return worst;
    }

    // Without the floor, which a column in other units can raise until any miss looks like rounding.
    private double MissOfOwnTerms(double[] x)
    {
        var rowSizes = new double[image.Length];
        a.Apply(Sizes(x, 0), rowSizes, Use.Absolute, team);
        double worst = 0;
        for (int i = 0; i < image.Length; i++)
        {
            if (misses[i] != 0 && !coneRows.Contains(i)) worst = Math.Max(worst, Math.Abs(misses[i]) / (Math.Abs(image[i]) + rowSizes[i]));
        }

        foreach (int[] cone in problem.Cones.Where(cone => MissOf(cone) > 0))
        {
            worst = Math.Max(worst, MissOf(cone) / cone.Max(i => Math.Abs(image[i]) + rowSizes[i]));
        }

        return worst;
    }

    // The rows of a cone are priced as equations at its apex, which gives the same bound while z is in its mirror image.
    private double MissOf(int[] cone) => Math.Max(Lorentz.LengthOfRest(cone, misses) - misses[cone[0]], 0);

    private Price Balance(PrimalDualPair point, Price price, double mostCost)
    {
        if (unpinned.Count == 0 || Balancer.TryCreate(problem, [.. unpinned], point, mostCost, team) is not { } balancer) return price;

        for (int round = 0; round < MostBalancings; round++)
        {
            balancer.Correct(point, adjoint, team);
            ClearRemnants(point.Z);
            ConfineRows(point);
            price = PriceOf(point);
            if (price.IsBalanced) break;
        }

        return price;
    }

    // Where all the slopes of a column should vanish, a correction only ever shrinks them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ClearRemnants(double[] z)
    {
        double remnant = 16 * Epsilon * Sums.Norm<double>(z) / Math.Sqrt(z.Length);
        foreach (ref double slope in z.AsSpan()) slope = Math.Abs(slope) < remnant ? 0 : slope;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Price PriceOf(PrimalDualPair point)
    {
        (double[] x, double[] z) = point;
        a.Apply(z, adjoint, Use.Transposed, team);
        SizeColumns(z);
        double floor = Floor * Sums.Norm<double>(sizes) / Math.Sqrt(sizes.Length);
        var price = new Price { IsBalanced = true };
        double shrink = 1;
        unpinned.Clear();
        restless.Clear();
        problem.F.ExpectPoints(x);
        for (int j = 0; j < x.Length; j++)
        {
            problem.F.Read(j, out ScalarFunction f);
            double slope = -adjoint[j];
            double error = RoundingBudget.Residual * (sizes[j] + Math.Abs(f.Linear));
            (double least, double most) = f.Slopes(x[j]);
            price.Take(f, x[j]);
            price.Leverage += sizes[j] * Math.Abs(x[j]);
            bool isPinned = slope - error > least && slope + error < most;
            if (!isPinned || least > 0 || most < 0) restless.Add(j);
            if (isPinned) continue;

            double inside = ScalarFunction.Clamp(slope, f.LeastSlope, f.MostSlope);
            price.LocalGaps += Math.Min(f.Gap(x[j], inside), Math.Abs(slope - ScalarFunction.Clamp(slope, least, most)) * Reach(f, x[j]));
            if (inside != slope) price.DualResidual = Math.Max(price.DualResidual, Math.Abs(slope - inside) / (sizes[j] + floor));
            if (f.Curvature > 0 || (f.IsSmooth && inside == slope)) continue;
            if (f.IsHeldByScaling)
            {
                shrink = Math.Min(shrink, (slope > 0 ? f.MostSlope : -f.LeastSlope) / (Math.Abs(slope) + error));
                continue;
            }

            unpinned.Add(j);
            price.IsBalanced &= slope + error >= least && slope - error <= most;
        }

        price.Gap = ColumnGaps(x, shrink);
        problem.G.ExpectPoints(image);
        problem.G.ExpectSlopes(z, shrink);
        for (int i = 0; i < z.Length; i++)
        {
            problem.G.Read(i, out ScalarFunction g);
            double slope = shrink * z[i];
            double gap = g.Gap(image[i], slope);
            price.Take(g, image[i]);
            price.LocalGaps += gap;
            price.Gap += slope >= g.LeastSlope && slope <= g.MostSlope ? gap : double.PositiveInfinity;
            if (boundsConstraints && g.HasBox) price.TakeMiss(slope, misses[i], image[i], isInCone: coneRows.Contains(i));
        }

        foreach (int[] cone in problem.Cones)
        {
            price.LocalGaps += Math.Abs(Lorentz.Dot(cone, z, misses));
            price.Slack += Math.Abs(z[cone[0]]) * MissOf(cone);
        }

        return price;
    }

    // Where no column needs balancing, a loose bound on its terms does as well and saves a product.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SizeColumns(double[] z)
    {
        if (needsBalancing)
        {
            a.Apply(Sizes(z, 0), sizes, Use.Transposed | Use.Absolute, team);
            return;
        }

        double[] squaredNorms = a.SquaredColumnNorms;
        double squaredSlopes = Sums.Dot<double>(z, z);
        for (int j = 0; j < sizes.Length; j++) sizes[j] = Math.Sqrt(squaredNorms[j] * squaredSlopes);
    }

    // How far x is likely to be from a solution, where a distant bound says nothing about that.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Reach(in ScalarFunction f, double x) => f.Curvature > 0 || f.IsSmooth ? double.MaxValue : Math.Abs(x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ColumnGaps(double[] x, double shrink)
    {
        double gap = 0;
        foreach (int j in restless)
        {
            problem.F.Read(j, out ScalarFunction f);
            double slope = -shrink * adjoint[j];
            double error = RoundingBudget.Residual * (sizes[j] + Math.Abs(f.Linear));
            (double least, double most) = f.Slopes(x[j]);

            // Without balancing the sizes are loose bounds, which may count against a slope but excuse none.
            bool isBalanced = needsBalancing && slope + error >= least && slope - error <= most;
            if (!isBalanced) gap += slope >= f.LeastSlope && slope <= f.MostSlope ? f.Gap(x[j], slope) : double.PositiveInfinity;

            // What is left of a curve's gap is the rounding of its value.
            if (isBalanced && f.IsSmooth) gap += f.Gap(x[j], slope);
        }

        return gap;
    }

    private struct Price
    {
        public double Objective;
        public double Magnitude;
        public double Gap;

        /// <summary>The gap if z could be balanced for nothing.</summary>
        public double LocalGaps;
        public double DualResidual;

        /// <summary>|z|ᵀ|A||x|, which the rounding of both products is proportional to.</summary>
        public double Leverage;
        public bool IsBalanced;

        /// <summary>What the tangents gain from the nearest feasible values to Ax, and the same without cancellation.</summary>
        public double WorthOfMisses;
        public double Slack;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void TakeMiss(double slope, double miss, double inside, bool isInCone)
        {
            WorthOfMisses += slope * miss;
            Slack += isInCone ? 0 : Math.Abs(slope * miss);
            Magnitude += Math.Abs(slope * miss) + Math.Abs(slope * inside);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(in ScalarFunction entry, double point)
        {
            double value = entry.Value(point);
            Objective += value;
            Magnitude += Math.Abs(value) + Math.Abs(entry.Constant) + Math.Abs(entry.Linear * point);
        }
    }
}
