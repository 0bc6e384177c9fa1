using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>Conjugate gradients to near the working precision, started from what <c>solution</c> holds if that beats zero.</summary>
internal sealed class ConjugateGradients<T>(FlatOperator<T>[] maps) : LinearSystem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSteps = 5000;

    /// <summary>
    /// A squared residual this far above its least means that a singular system has a part without a solution, if only
    /// from rounding. Further steps would chase that part to infinity.
    /// </summary>
    private const double Runaway = 1e6;

    private readonly int order = maps[0].Columns;
    private readonly T[] residual = new T[maps[0].Columns], direction = new T[maps[0].Columns], product = new T[maps[0].Columns], pull = new T[maps[0].Columns];
    private readonly T[] image = new T[maps.Max(map => map.Rows)], best = new T[maps[0].Columns];

    public override string Description => "conjugate gradients";

    public override void Solve(double[] numbers, T[] right, T[] solution, Team team)
    {
        Span<T> x = solution.AsSpan(0, order), r = right.AsSpan(0, order);
        Multiply(numbers, solution, team);
        TensorPrimitives.Subtract<T>(r, product, residual);
        double size = Sums.Dot<T>(r, r), squared = Sums.Dot<T>(residual, residual);
        if (!(squared < size))
        {
            x.Clear();
            r.CopyTo(residual);
            squared = size;
        }

        residual.CopyTo(direction, 0);
        double goal = size * (Precision.Of<T>().IsSingle ? 1e-12 : 1e-24), least = squared;
        bool mayBeSingular = numbers[0] == 0;
        x.CopyTo(best);
        for (int step = 0; step < MaxSteps && squared > goal && !(mayBeSingular && squared > Runaway * least); step++)
        {
            StopScope.Poll();
            Multiply(numbers, direction, team);
            double curvature = Sums.Dot<T>(direction, product), before = squared;
            if (!(curvature > 0)) break;
            T length = T.CreateTruncating(squared / curvature);
            TensorPrimitives.MultiplyAdd<T>(direction, length, x, x);
            TensorPrimitives.MultiplyAdd<T>(product, -length, residual, residual);
            squared = Sums.Dot<T>(residual, residual);
            TensorPrimitives.MultiplyAdd<T>(direction, T.CreateTruncating(squared / before), residual, direction);
            if (mayBeSingular && squared < least) x.CopyTo(best);
            least = Math.Min(least, squared);
        }

        if (mayBeSingular) best.CopyTo(x);
    }

    private void Multiply(double[] numbers, T[] x, Team team)
    {
        TensorPrimitives.Multiply<T>(x.AsSpan(0, order), T.CreateTruncating(numbers[0]), product);
        for (int k = 0; k < maps.Length; k++)
        {
            maps[k].Apply(x, image, Use.Forward, team);
            maps[k].Apply(image, pull, Use.Transposed, team);
            TensorPrimitives.MultiplyAdd<T>(pull, T.CreateTruncating(numbers[k + 1]), product, product);
        }
    }
}
