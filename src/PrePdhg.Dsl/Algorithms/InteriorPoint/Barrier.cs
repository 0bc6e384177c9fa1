using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>The functions of x and of Ax, a row after another, each split into a quadratic and its kinks.</summary>
internal sealed class Barrier
{
    /// <summary>A curve's point may go this many times as far as its tangent foretells.</summary>
    private const double MostOvershoot = 3;

    private readonly int[] firstKinks;

    // The rows with a smooth curve, which is their first kink.
    private readonly List<int> smoothRows = [];
    private readonly double[] units;

    /// <param name="problem">The problem.</param>
    /// <param name="units">A unit for each row.</param>
    /// <param name="seeksFeasibility">Whether to minimise how far the rows miss their bounds, in place of the objective.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Barrier(SeparableProblem problem, double[] units, bool seeksFeasibility)
    {
        this.units = units;
        Functions = new ScalarFunction[units.Length];
        firstKinks = new int[units.Length + 1];
        Kinks = new Kink[CountKinks(problem, seeksFeasibility)];
        Cones = new ConeBarrier(problem);
        HashSet<int> inCones = [.. Cones.Rows];
        (IsCurved, Pairs) = (Cones.Count > 0, Cones.Count);
        for (int row = 0; row < units.Length; row++)
        {
            bool isColumn = row < problem.F.Count;
            ref ScalarFunction entry = ref Functions[row];
            (isColumn ? problem.F : problem.G).Read(isColumn ? row : row - problem.F.Count, out entry);
            if (inCones.Contains(row - problem.F.Count)) entry = ScalarFunction.Zero;
            if (seeksFeasibility) entry = ScalarFunction.Zero with { Lower = entry.Lower, Upper = entry.Upper };
            firstKinks[row + 1] = AddKinks(row, entry, seeksFeasibility && !isColumn ? 1 / units[row] : double.PositiveInfinity);
            if (entry.IsSmooth) smoothRows.Add(row);
            IsCurved |= entry.Curvature > 0 || entry.Softness > 0;
        }

        foreach (ref Kink kink in Kinks.AsSpan()) Pairs += (kink.HasHigh ? 1 : 0) + (kink.HasLow ? 1 : 0);
    }

    public ScalarFunction[] Functions { get; }

    public Kink[] Kinks { get; }

    public ConeBarrier Cones { get; }

    /// <summary>How many products the barrier holds.</summary>
    public int Pairs { get; }

    /// <summary>Whether points and slopes depend on each other, so that both must take the same share of a step.</summary>
    public bool IsCurved { get; }

    /// <summary>How far the point of a curve may always move in a step, in units.</summary>
    public double UsualMove { get; set; }

    public static int CountKinks(SeparableProblem problem, bool seeksFeasibility)
    {
        int CountOf(SeparableFunction.Test test) => problem.F.CountOf(test) + problem.G.CountOf(test);
        int knees = seeksFeasibility ? 0 : CountOf((in ScalarFunction entry) => entry.HasKnee);
        int lower = CountOf((in ScalarFunction entry) => entry.Lower > double.NegativeInfinity || entry.Lower == entry.Upper);
        int upper = CountOf((in ScalarFunction entry) => entry.Upper < double.PositiveInfinity && entry.Lower != entry.Upper);
        return knees + lower + upper - problem.Cones.Sum(cone => cone.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Kink> KinksOf(int row) => Kinks.AsSpan(firstKinks[row], firstKinks[row + 1] - firstKinks[row]);

    /// <summary>Replaces each curve's kink with the knee that touches it at its present slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Linearise()
    {
        foreach (int row in smoothRows) Functions[row].Curve!.ExpectSlopes()[Functions[row].Index] = KinksOf(row)[0].Slope;
        foreach (int row in smoothRows)
        {
            ref Kink kink = ref KinksOf(row)[0];
            kink.Bend = Functions[row].Curve!.WithSlope(Functions[row].Index, kink.Slope).Point;
            Functions[row].Curve!.ExpectPoints()[Functions[row].Index] = kink.Place + kink.Bend;
        }

        foreach (int row in smoothRows)
        {
            // Data may make a curve straight, and then its point stays at the edge of its domain.
            ref Kink kink = ref KinksOf(row)[0];
            double curvature = Functions[row].Bend(kink.Place + kink.Bend).Curvature;
            kink.Softness = curvature > 0 ? 1 / curvature : Limits.DoubleTiny;
        }
    }

    /// <summary>Announces the points at which all rows will be asked, so that curves are worked out in vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpectPoints(double[] y)
    {
        foreach (int row in smoothRows) Functions[row].Curve!.ExpectPoints()[Functions[row].Index] = y[row];
    }

    /// <summary>The shares of the present step at which an excess and a room first reach zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Primal, double Dual) LongestShares()
    {
        double primal = Math.Max(1e-9, Cones.LargestHaste());
        double dual = 1e-9;
        foreach (ref Kink kink in Kinks.AsSpan())
        {
            if (kink.HasHigh)
            {
                primal = double.MaxNative(primal, -kink.Above.Step / kink.Above.Excess);
                dual = double.MaxNative(dual, kink.SlopeStep / kink.Above.Room);
            }

            if (kink.HasLow)
            {
                primal = double.MaxNative(primal, -kink.Below.Step / kink.Below.Excess);
                dual = double.MaxNative(dual, -kink.SlopeStep / kink.Below.Room);
            }
        }

        foreach (int row in smoothRows) dual = double.MaxNative(dual, 1 / LongestShareOfCurve(row));
        return IsCurved ? (1 / Math.Max(primal, dual), 1 / Math.Max(primal, dual)) : (1 / primal, 1 / dual);
    }

    /// <summary>The sum of the products after so much of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ProductsAfter(double primalShare, double dualShare)
    {
        double sum = Cones.ProductsAfter(primalShare);
        foreach (ref Kink kink in Kinks.AsSpan())
        {
            double step = dualShare * kink.SlopeStep;
            if (kink.HasHigh) sum += (kink.Above.Excess + (primalShare * kink.Above.Step)) * (kink.Above.Room - step);
            if (kink.HasLow) sum += (kink.Below.Excess + (primalShare * kink.Below.Step)) * (kink.Below.Room + step);
        }

        return sum;
    }

    // No barrier holds a slope back from an infinite end, and there Newton's step may overshoot by an exponential.
    private double LongestShareOfCurve(int row)
    {
        ref Kink kink = ref KinksOf(row)[0];
        if (kink.SlopeStep == 0 || (kink.SlopeStep > 0 ? kink.HasHigh : kink.HasLow)) return double.PositiveInfinity;

        ref ScalarFunction entry = ref Functions[row];
        double move = (MostOvershoot * kink.Softness * Math.Abs(kink.SlopeStep)) + (UsualMove * units[row]);
        double furthest = kink.Place + kink.Bend + Math.CopySign(move, kink.SlopeStep);
        double share = (entry.Bend(furthest).Slope - kink.Slope) / kink.SlopeStep;
        return share > 0 && furthest > entry.Lower ? share : double.PositiveInfinity;
    }

    // It gives where the row's kinks end.
    private int AddKinks(int row, in ScalarFunction entry, double priceOfMiss)
    {
        int next = firstKinks[row];
        if (entry.HasKnee)
        {
            Kinks[next++] = new Kink { Row = row, Place = entry.Knee, Low = entry.Low, High = entry.High, Softness = entry.Softness };
        }

        if (entry.Lower == entry.Upper)
        {
            Kinks[next++] = new Kink { Row = row, Place = entry.Lower, Low = -priceOfMiss, High = priceOfMiss };
            return next;
        }

        if (entry.Lower > double.NegativeInfinity) Kinks[next++] = new Kink { Row = row, Place = entry.Lower, Low = -priceOfMiss };
        if (entry.Upper < double.PositiveInfinity) Kinks[next++] = new Kink { Row = row, Place = entry.Upper, High = priceOfMiss };
        return next;
    }
}
