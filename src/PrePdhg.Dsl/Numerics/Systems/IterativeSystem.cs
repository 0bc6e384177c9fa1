using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>Conjugate gradients to near the working precision, started from what <c>solution</c> holds if that beats zero.</summary>
internal sealed class IterativeSystem<T> : LinearSystem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSteps = 5000;

    /// <summary>
    /// A squared residual this far above its least means that a singular system has a part without a solution, if only
    /// from rounding. Further steps would chase that part to infinity.
    /// </summary>
    private const double Runaway = 1e6;

    private readonly FlatOperator<T>[] maps;
    private readonly ConjugateGradients<T> gradients;
    private readonly T[] image;
    private readonly T[] adjoint;
    private readonly T[] best;
    private (double[] Numbers, Team Team) call = ([], Team.Solo);

    public IterativeSystem(FlatOperator<T>[] maps)
    {
        this.maps = maps;
        gradients = new ConjugateGradients<T>(maps[0].Columns, Multiply);
        image = new T[maps.Max(map => map.Rows)];
        adjoint = new T[maps[0].Columns];
        best = new T[maps[0].Columns];
    }

    public override string Description => "conjugate gradients";

    public override void Solve(double[] numbers, T[] right, T[] solution, Team team)
    {
        call = (numbers, team);
        Span<T> x = solution.AsSpan(0, best.Length);
        Span<T> r = right.AsSpan(0, best.Length);
        T[] residual = gradients.Residual;
        Multiply(solution, residual);
        TensorPrimitives.Subtract<T>(r, residual, residual);
        double size = Sums.Dot<T>(r, r);
        if (!(Sums.Dot<T>(residual, residual) < size))
        {
            x.Clear();
            r.CopyTo(residual);
        }

        Descend(x, goal: size * (Precision.Of<T>().IsSingle ? 1e-12 : 1e-24), mayBeSingular: numbers[0] == 0);
    }

    private void Descend(Span<T> x, double goal, bool mayBeSingular)
    {
        gradients.Begin();
        double least = gradients.Squared;
        x.CopyTo(best);
        for (int step = 0; step < MaxSteps && gradients.Squared > goal && gradients.Step(x); step++)
        {
            if (!mayBeSingular) continue;
            if (gradients.Squared > Runaway * least) break;
            if (gradients.Squared < least) x.CopyTo(best);
            least = Math.Min(least, gradients.Squared);
        }

        if (mayBeSingular) best.CopyTo(x);
    }

    private void Multiply(T[] x, T[] product)
    {
        TensorPrimitives.Multiply<T>(x.AsSpan(0, product.Length), T.CreateTruncating(call.Numbers[0]), product);
        for (int k = 0; k < maps.Length; k++)
        {
            maps[k].Apply(x, image, Use.Forward, call.Team);
            maps[k].Apply(image, adjoint, Use.Transposed, call.Team);
            TensorPrimitives.MultiplyAdd<T>(adjoint, T.CreateTruncating(call.Numbers[k + 1]), product, product);
        }
    }
}
