using System.Numerics.Tensors;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Certificates.Rows;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>
/// Turns multipliers with Kᵀw = 0 into a lower bound. Each function lies above its tangent with slope w, and the tangents
/// add up to a constant, which can be read at the inspected point.
/// </summary>
/// <param name="inspection">Holds the point.</param>
/// <param name="factor">The plan of a factor of K, if one may be used.</param>
internal sealed class Tangents(Inspection inspection, FactorPlan? factor)
{
    /// <summary>The share of its size by which a point is nudged, to see whether its slope follows.</summary>
    private const double Nudge = 1e-6;

    /// <summary>The share of its usual penalty with which a slope moves only where no other can.</summary>
    private const double SlightWeight = 1e-8;

    /// <summary>Beyond this the squares in a norm overflow. Under its inverse, those of a whole ray vanish.</summary>
    private const double LargestSlope = 1e150;

    private const double WayPerRootGap = 30;
    private const double LongWay = 100;
    private const double AffordableShare = 0.1;

    /// <summary>Along a constant that the terms see this many times more faintly, the gap closes far from a solution.</summary>
    private const double FaintConstant = 1e4;

    private readonly RowProblem problem = inspection.Problem;
    private readonly double[] work = inspection.Scratch.Rows;
    private readonly double[] scaled = inspection.Scratch.OtherRows;
    private readonly double[] columns = inspection.Scratch.Columns;

    /// <summary>The nearest slopes that the last call found.</summary>
    public double[] Clipped { get; } = new double[inspection.Problem.Rows];

    public double[] Prices => inspection.Scales.Prices;

    /// <summary>
    /// For each column, a size whose rounding Kᵀw may miss zero by. None unless that miss can be worked out, and so be charged.
    /// </summary>
    public double[]? ColumnFloors => IsMissKnown ? field ??= FindColumnFloors() : null;

    private bool IsMissKnown => problem.K is MatrixRows && problem.Data.Rounding == 0;

    private double ConditioningOfConstants => field > 0 ? field : field = problem.ConditioningOfConstants();

    private double[] Conditionings => field ??= Conditioning.Of(factor!, problem.K.Units);

    /// <summary>The bound from w, scaled into the domain if need be; negative infinity if that does not help.</summary>
    public double Prove(double[] w, Touch touch)
    {
        Reading reading = problem.Tangent(touch, w, Clipped);
        double largest = problem.AllReduce.Largest(Math.Abs(TensorPrimitives.MaxMagnitude<double>(w)));
        if (largest > LargestSlope || (touch.IsOfDomain && largest < 1 / LargestSlope)) return double.NegativeInfinity;
        if (IsUnclipped(w)) return LessRounding(reading, w);
        if (!(reading.Gauge > 0 && double.IsFinite(reading.Gauge))) return double.NegativeInfinity;

        TensorPrimitives.Multiply(w, RoundingBudget.ScaleIntoDomain(reading.Gauge, RoundingBudget.Epsilon), scaled);
        reading = problem.Tangent(touch, scaled, Clipped);
        return IsUnclipped(scaled) ? LessRounding(reading, scaled) : double.NegativeInfinity;
    }

    /// <summary>What the bound would be if w were balanced.</summary>
    public double Height(double[] w, Touch touch) => problem.Tangent(touch, w, Clipped).Value;

    /// <summary>Replaces w with the nearest slopes, and pins the rows that this moves. It tells whether any moved.</summary>
    public bool Clip(double[] w, double[] weights, Touch touch)
    {
        problem.Tangent(touch, w, Clipped);
        bool hasMoved = !IsUnclipped(w);
        for (int i = 0; i < w.Length; i++)
        {
            bool isCaught = Math.Abs(Clipped[i] - w[i]) > RoundingBudget.Clipping * work[i];
            if (isCaught && (problem.IsAlone(i) || Clipped[i] == 0)) weights[i] = 0;
            w[i] = Clipped[i];
        }

        return hasMoved;
    }

    /// <summary>Gives a slight weight to the pinned slopes that have room on one side. It tells whether there were any.</summary>
    public bool Release(double[] w, double[] weights, Touch touch)
    {
        bool hasReleased = false;
        foreach (double sign in (ReadOnlySpan<double>)[-1, 1])
        {
            for (int i = 0; i < w.Length; i++) scaled[i] = w[i] + (sign * Nudge * (Math.Abs(w[i]) + Prices[i]));
            problem.Tangent(touch, scaled, Clipped);
            for (int i = 0; i < w.Length; i++)
            {
                bool follows = (Clipped[i] - w[i]) / (scaled[i] - w[i]) > 0.5;
                if (weights[i] > 0 || !follows || !problem.IsAlone(i)) continue;
                weights[i] = SlightWeight * inspection.Scales.Penalties[i];
                hasReleased = true;
            }
        }

        return hasReleased;
    }

    /// <summary>
    /// How readily each row's slope follows its point. It is zero where the function is straight, as at an inactive bound.
    /// </summary>
    public double[] RepairWeights()
    {
        Pair contact = inspection.Contact;
        double[] penalties = inspection.Touch.Penalties;
        var nudges = new double[problem.Rows];
        foreach ((int start, int length, long wholeStart) in problem.Order.Runs)
        {
            for (int i = start; i < start + length; i++)
            {
                // Unlike nudges keep a group from sliding along its own direction, or along the constants.
                double uneven = 1 + ((wholeStart + i - start) * 0.618 % 1);
                double size = Math.Abs(contact.Slope[i] / penalties[i]) + Math.Abs(contact.Point[i]);
                nudges[i] = Nudge * uneven * (size + (Nudge * inspection.Scales.Moves[i]));
            }
        }

        TensorPrimitives.Add<double>(contact.Point, nudges, work);
        var moved = new Pair(scaled, Clipped);
        problem.Step(inspection.Image.High, contact with { Point = work }, penalties, moved);
        for (int i = 0; i < nudges.Length; i++)
        {
            double follows = Math.Abs(moved.Slope[i] - contact.Slope[i]) / nudges[i];
            nudges[i] = follows > 1e-8 * penalties[i] ? Math.Min(follows, penalties[i]) : 0;
        }

        problem.Level(nudges);
        return nudges;
    }

    private double ConditioningOf(int part) => Math.Max(ConditioningOfConstants, factor is null ? 1 : Conditionings[part]);

    private double[] FindColumnFloors()
    {
        var floors = new double[problem.Columns];
        problem.K.ColumnSizes(Each.Of(problem.Rows, inspection.Scales.FloorOf), floors);
        return floors;
    }

    // Leaves the size of each group's slopes in the work array.
    private bool IsUnclipped(double[] w)
    {
        TensorPrimitives.Abs<double>(w, work);
        problem.Level(work);
        int i = 0;
        while (i < w.Length && Math.Abs(Clipped[i] - w[i]) <= RoundingBudget.Clipping * work[i]) i++;
        return problem.AllReduce.All(i == w.Length);
    }

    private double LessRounding(Reading tangent, double[] w)
    {
        Image image = inspection.Image;
        double share = problem.Data.Rounding + RoundingBudget.OfSum(problem.Order.Count);
        double ofValues = share * (tangent.Magnitude + inspection.Magnitude);
        double ofImage = problem.AllReduce.AbsoluteDot(w, image.Error);
        double bound = tangent.Value + problem.AllReduce.Dot(w, image.Low) - ofValues - ofImage - RoundingOfAdjoint(w, tangent);
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    // What Kᵀw misses zero by is worth that times the way from x to a solution.
    private double RoundingOfAdjoint(double[] w, Reading tangent)
    {
        if (!IsMissKnown)
        {
            double unseen = (RoundingBudget.Residual * ConditioningOfConstants) + problem.Data.Rounding;
            problem.K.ColumnSizes(w, columns);
            return unseen * problem.AllReduce.AbsoluteDot(columns, inspection.Distances);
        }

        // Here the miss is known. Nearly parallel columns lengthen the way, and a closing gap shortens it.
        problem.K.ApplyTransposed(w, columns);
        double way = inspection.Scales.WorthOfMoves(columns, ConditioningOf);
        double atPoint = problem.AllReduce.AbsoluteDot(columns, inspection.Sizes);
        double worth = way + atPoint;
        double gap = Math.Abs(inspection.Objective - tangent.Value);
        double share = gap == 0 ? 0 : Math.Min(1, WayPerRootGap * Math.Sqrt(gap / (inspection.Magnitude + tangent.Magnitude)));
        if (ConditioningOfConstants > FaintConstant) share = 1;

        // The miss lifts the tangents at x itself, which can close an open gap. So that is always charged, for x and for a solution.
        double charge = Math.Max(share * worth, Math.Min(2 * atPoint, worth));

        // In a flat valley the gap closes far from a solution, so more is given wherever the tolerance can afford it.
        double affordable = AffordableShare * inspection.Tolerance * Math.Abs(inspection.Objective);
        return Math.Max(charge, Math.Min(LongWay * worth, affordable));
    }
}
