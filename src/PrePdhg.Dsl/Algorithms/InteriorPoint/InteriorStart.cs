using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Separable;

namespace PrePdhg.Algorithms.InteriorPoint;

/// <summary>
/// A first point well inside the barrier, with all products about equal. A distant bound gets a tiny slope, and so has no say.
/// </summary>
internal static class InteriorStart
{
    /// <summary>What the usual point is multiplied by. Too much room costs a few iterations, and too little jams the steps.</summary>
    private const double RoomToMove = 10;

    /// <summary>The same for the usual slope.</summary>
    private const double RoomInSlopes = 3;

    /// <summary>Sets y and the kinks, and gives how far a point and a slope are likely to move, in units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Move, double Price) Place(Barrier barrier, RowMetric metric, double[] y)
    {
        FitTargets(barrier, metric, y);
        double[] units = metric.Units;
        var misses = new Mean();
        var points = new Mean();
        for (int row = 0; row < y.Length; row++)
        {
            ref ScalarFunction entry = ref barrier.Functions[row];
            misses.Add((y[row] - (TargetOf(entry) ?? entry.Confine(y[row]))) / units[row]);
            points.Add(y[row] / units[row]);
        }

        foreach (int i in barrier.Cones.Rows) misses.Add((y[metric.Columns + i] - barrier.Cones.ApexOf(i)) / units[metric.Columns + i]);
        double move = RoomToMove * Math.Max(misses.Value, points.Value) is > 0 and var found ? found : 1;
        var slopes = new Mean();
        for (int row = 0; row < y.Length; row++) slopes.Add(barrier.Functions[row].RoundSlope(y[row]) * units[row]);
        foreach (ref Kink kink in barrier.Kinks.AsSpan())
        {
            if (kink.HasHigh && kink.HasLow) slopes.Add((kink.High - kink.Low) / 2 * units[kink.Row]);
            else if (barrier.Functions[kink.Row].IsSmooth && kink.Softness > 0) slopes.Add(units[kink.Row] / kink.Softness);
        }

        double price = slopes.Value > 0 ? RoomInSlopes * slopes.Value : 1;
        CentreAll(barrier, units, y, (move, price));
        return (move, price);
    }

    /// <summary>Sets the kinks so that a point can move, and a slope change, by about so much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CentreAll(Barrier barrier, double[] units, double[] y, (double Move, double Price) room)
    {
        foreach (ref Kink kink in barrier.Kinks.AsSpan())
        {
            Centre(ref kink, y[kink.Row], room.Move * units[kink.Row], room.Move * room.Price);
        }

        barrier.Cones.Centre(y, units, room.Move, room.Move * room.Price);
    }

    // Where a row would like to be, if that is one place.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double? TargetOf(in ScalarFunction entry) =>
        entry.Lower == entry.Upper ? entry.Lower
        : entry.Curvature > 0 ? entry.Confine(entry.Centre)
        : entry.HasKnee ? entry.Confine(entry.Knee)
        : null;

    // Least squares towards the targets, and elsewhere towards the nearest point of the box.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FitTargets(Barrier barrier, RowMetric metric, double[] y)
    {
        const double Equation = 1e6;
        var stiffness = new double[y.Length];
        var step = new double[y.Length];
        for (int j = 0; j < metric.Columns; j++) y[j] = TargetOf(barrier.Functions[j]) ?? barrier.Functions[j].Confine(0);
        metric.Lift(y);
        for (int row = 0; row < y.Length; row++)
        {
            ref ScalarFunction entry = ref barrier.Functions[row];
            double weight = entry.Lower == entry.Upper ? Equation : entry.IsFree ? 1 / Equation : 1;
            stiffness[row] = weight / (metric.Units[row] * metric.Units[row]);
            if (row >= metric.Columns) step[row] = (TargetOf(entry) ?? entry.Confine(y[row])) - y[row];
        }

        foreach (int i in barrier.Cones.Rows)
        {
            int row = metric.Columns + i;
            (stiffness[row], step[row]) = (1 / (metric.Units[row] * metric.Units[row]), barrier.Cones.ApexOf(i) - y[row]);
        }

        metric.Factor(stiffness, 0, double.PositiveInfinity);
        metric.Solve(step, refinements: 0);
        for (int j = 0; j < metric.Columns; j++) y[j] += step[j];
        metric.Lift(y);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Centre(ref Kink kink, double y, double move, double product)
    {
        double above = Math.Max(y - kink.Place, 0) + move;
        double below = Math.Max(kink.Place - y, 0) + move;
        kink.Above.Room = kink.Below.Room = double.PositiveInfinity;
        if (kink.HasHigh && kink.HasLow)
        {
            // With these the kink misses nothing, and its two products are equal.
            kink.Above = new Kink.Complementarity { Excess = above, Room = (kink.High - kink.Low) * below / (above + below) };
            kink.Below = new Kink.Complementarity { Excess = below, Room = (kink.High - kink.Low) * above / (above + below) };
        }
        else if (kink.HasHigh)
        {
            kink.Above = new Kink.Complementarity { Excess = above, Room = product / above };
        }
        else if (kink.HasLow)
        {
            kink.Below = new Kink.Complementarity { Excess = below, Room = product / below };
        }

        kink.Move(0, 0);
    }

    /// <summary>The mean size of the numbers that are not zero.</summary>
    private struct Mean
    {
        private double sum;
        private int count;

        public readonly double Value => count == 0 ? 0 : sum / count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value)
        {
            sum += Math.Abs(value);
            count += value == 0 ? 0 : 1;
        }
    }
}
