using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Certificates.Smooth;

/// <summary>
/// Proves a bound from the gradient z of a smooth g, as <see cref="GapCheck"/> does for a written matrix. Columns that shrinking z
/// cannot serve are balanced by a move HAd, which keeps z among the slopes of g.
/// </summary>
/// <param name="loss">Expanded at x.</param>
/// <param name="x">The point.</param>
/// <param name="gives">About the inverse of the diagonal of AᵀHA.</param>
internal sealed class SmoothGap(LocalLoss loss, double[] x, double[] gives)
{
    private const int MostBalancings = 5;

    private static readonly (double Share, int Steps) Balancing = (1e-5, 300);

    private readonly SmoothProblem problem = loss.Problem;
    private readonly double[] z = [.. loss.Slopes];
    private readonly double[] adjoint = new double[x.Length];
    private readonly double[] errors = new double[x.Length];

    /// <summary>The bound, or negative infinity.</summary>
    public double BoundBelow(double objective)
    {
        if (!problem.A.Traits.HasEntries || !TryBalance()) return double.NegativeInfinity;

        double shrink = 1;
        foreach ((int j, ScalarFunction f) in problem.F.Index().Where(column => column.Item is { Curvature: 0, IsHeldByScaling: true }))
        {
            shrink = Math.Min(shrink, (adjoint[j] < 0 ? f.MostSlope : -f.LeastSlope) / (Math.Abs(adjoint[j]) + errors[j]));
        }

        TensorPrimitives.Multiply<double>(z, shrink, z);
        double gap = ColumnGaps(shrink) + RowGaps();
        double magnitude = loss.Magnitude + x.Select((entry, j) => Math.Abs(problem.F[j].Value(entry))).Sum() + Math.Abs(gap);
        double ofProducts = 2 * CarefulSum.AbsoluteDot(errors, x).Value;
        double bound = objective - gap - ofProducts - (4 * RoundingBudget.OfSum(z.Length + x.Length) * magnitude);
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    private static bool NeedsBalance(in ScalarFunction f) =>
        f is { Curvature: 0, IsHeldByScaling: false } && (double.IsFinite(f.LeastSlope) || double.IsFinite(f.MostSlope));

    // How far a column's slope is from those that f has at x.
    private double MissOf(int j, double shrink)
    {
        (double least, double most) = problem.F[j].Slopes(x[j]);
        double slope = -shrink * adjoint[j];
        return slope - ScalarFunction.Clamp(slope, least, most);
    }

    private bool TryBalance()
    {
        var misses = new double[x.Length];
        var direction = new double[x.Length];
        for (int round = 0; round <= MostBalancings; round++)
        {
            problem.A.Apply(z, adjoint, Use.Transposed, loss.Team);
            if (round == 0) SizeErrors();

            bool isBalanced = true;
            var movers = new double[x.Length];
            for (int j = 0; j < x.Length; j++)
            {
                ref ScalarFunction f = ref problem.F[j];
                misses[j] = NeedsBalance(f) ? MissOf(j, shrink: 1) : 0;
                if (NeedsBalance(f) && (misses[j] != 0 || f.IsFree)) movers[j] = gives[j];
                isBalanced &= Math.Abs(misses[j]) <= errors[j] || (-adjoint[j] >= f.LeastSlope && -adjoint[j] <= f.MostSlope);
            }

            if (isBalanced) return true;

            // A little damping, since adding one number to a whole group may change no slope.
            double[] damping = Array.ConvertAll(movers, give => give > 0 ? 1e-10 / give : 0);
            loss.Solve(misses, damping, movers, Balancing, direction);
            DenseRows<double>.Add(loss.ChangeOfSlopes(problem.PartFor(movers), direction), 1, z);
        }

        return false;
    }

    // A share less its label may be far smaller than the rounding of both.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SizeErrors()
    {
        var sizes = new double[z.Length];
        for (int i = 0; i < z.Length; i++)
        {
            problem.G.Read(i, out ScalarFunction g);
            sizes[i] = Math.Abs(z[i] - g.Linear) + Math.Abs(g.Linear);
        }

        problem.A.Apply(sizes, errors, Use.Transposed | Use.Absolute, loss.Team);
        for (int j = 0; j < x.Length; j++) errors[j] = RoundingBudget.Residual * (errors[j] + Math.Abs(problem.F[j].Linear));
    }

    private double ColumnGaps(double shrink)
    {
        double gap = 0;
        for (int j = 0; j < x.Length; j++)
        {
            ref ScalarFunction f = ref problem.F[j];
            double slope = -shrink * adjoint[j];
            if (Math.Abs(MissOf(j, shrink)) <= errors[j]) continue;
            gap += slope >= f.LeastSlope && slope <= f.MostSlope ? f.Gap(x[j], slope) : double.PositiveInfinity;
        }

        return gap;
    }

    // Where a row has both, its own function keeps the slope that it has, and the coupled one takes the rest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RowGaps()
    {
        double gap = 0;
        for (int i = 0, next = 0; i < z.Length; i++)
        {
            if (next < problem.Coupled.Length && problem.Coupled[next].Start == i)
            {
                gap += GapOf(problem.Coupled[next]);
                i += problem.Coupled[next++].Shift.Length - 1;
                continue;
            }

            problem.G.Read(i, out ScalarFunction g);
            gap += z[i] >= g.LeastSlope && z[i] <= g.MostSlope ? g.Gap(loss.Image[i], z[i]) : double.PositiveInfinity;
        }

        return gap;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double GapOf(CoupledRows rows)
    {
        int count = rows.Shift.Length;
        (double[] point, double[] slope, double[] answer) = (new double[count], new double[count], new double[count]);
        for (int k = 0; k < count; k++)
        {
            int i = rows.Start + k;
            problem.G.Read(i, out ScalarFunction own);
            (point[k], slope[k]) = (loss.Image[i] - rows.Shift[k], z[i] - own.RoundSlope(loss.Image[i]));
        }

        double Ask(Query query, double[] input)
        {
            rows.Function.Answer(query, input, answer, rows.Weight);
            return answer[0];
        }

        if (Ask(Query.Gauge, slope) > 0) return double.PositiveInfinity;

        // The slope may lie outside by its rounding, which is worth that much times the point.
        double outside = RoundingBudget.Zero * RoundingBudget.Epsilon * CarefulSum.AbsoluteDot(slope, point).Value;
        return (rows.Weight * Ask(Query.Value, point)) + Ask(Query.Conjugate, slope) - CarefulSum.Dot(slope, point).Value + outside;
    }
}
