using System.Numerics.Tensors;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics;

/// <summary>Bounds on an operator's norm: proven where they are tight, and otherwise an estimate with a margin.</summary>
internal static class Norms
{
    /// <summary>
    /// What an estimate from below is raised by. An automatic solve also watches for the growth that too small a bound causes.
    /// </summary>
    public const double Margin = 1.02;

    /// <summary>‖A‖² from below, after scaling rows and columns if scales are given.</summary>
    public static double Estimate(
        FlatOperator<double> map, Team team, double tolerance, double[]? rowScale = null, double[]? columnScale = null)
    {
        var image = new double[map.NormalScratch];
        var scaled = new double[columnScale is null ? 0 : map.Columns];
        void ScaleTwice(int start, Span<double> part)
        {
            for (int time = 0; time < 2; time++) TensorPrimitives.Multiply<double>(part, rowScale.AsSpan(start, part.Length), part);
        }

        ImageVisitor<double>? rows = rowScale is null ? null : new(ScaleTwice);
        void Normal(double[] x, double[] y)
        {
            if (columnScale is not null) TensorPrimitives.Multiply<double>(x, columnScale, scaled);
            map.ApplyNormal(columnScale is null ? x : scaled, y, team, rows, image);
            if (columnScale is not null) TensorPrimitives.Multiply<double>(y, columnScale, y);
        }

        return Lanczos.Largest(map.Columns, Normal, tolerance, tolerance < 1e-6 ? 1000 : 100);
    }

    /// <summary>A positive bound on ‖A‖² from above.</summary>
    public static double SquaredBound(FlatOperator<double> map, Team team)
    {
        double bound = map.KnownNorm is { } known ? known * known
            : map.Traits.IsStencil ? SchurBound(map, team, 0)
            : map.Traits.HasEntries && Estimate(map, team, 1e-4) is var below ? Math.Min(SchurBound(map, team, below), Margin * below)
            : Margin * Estimate(map, team, 1e-4);
        return bound > 0 ? bound : 1;
    }

    // For any positive x, max (|A|ᵀ|A|x)ⱼ/xⱼ bounds ‖A‖². Power steps on x make that tight if A has no negative entries.
    private static double SchurBound(FlatOperator<double> map, Team team, double goal)
    {
        double[] x = [.. Enumerable.Repeat(1.0, map.Columns)], image = new double[map.Rows], next = new double[map.Columns];
        double bound = double.PositiveInfinity;
        for (int round = 0; round < 12; round++)
        {
            StopScope.Poll();
            map.Apply(x, image, Use.Absolute, team);
            map.Apply(image, next, Use.Absolute | Use.Transposed, team);
            TensorPrimitives.Divide<double>(next, x, x);
            bound = Math.Min(bound, TensorPrimitives.Max<double>(x));
            if (goal == 0 || bound <= 1.002 * goal || (round > 1 && bound > 1.5 * goal)) break;
            TensorPrimitives.Divide(next, bound, x);
            TensorPrimitives.Max(x, 1e-100, x);
        }

        return bound;
    }
}
