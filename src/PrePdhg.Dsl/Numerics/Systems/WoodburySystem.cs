using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>(αI + βKᵀK)⁻¹ = (I − βKᵀ(αI + βKKᵀ)⁻¹K)/α, for when KKᵀ is the easier side.</summary>
internal sealed class WoodburySystem<T>(FlatOperator<T> map, LinearSystem<T> other) : LinearSystem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] image = new T[map.Rows], solved = new T[map.Rows];

    public override string Description => other.Description + " through Woodbury's identity";

    public override void Solve(double[] numbers, T[] right, T[] solution, Team team)
    {
        map.Apply(right, image, Use.Forward, team);
        other.Solve(numbers, image, solved, team);
        map.Apply(solved, solution, Use.Transposed, team);
        Span<T> x = solution.AsSpan(0, map.Columns);
        TensorPrimitives.MultiplyAdd(x, T.CreateTruncating(-numbers[1]), right.AsSpan(0, x.Length), x);
        TensorPrimitives.Divide(x, T.CreateTruncating(numbers[0]), x);
    }
}
