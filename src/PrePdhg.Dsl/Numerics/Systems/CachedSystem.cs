using System.Numerics;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>Chooses its solver at the first solve, when it is known whether α is zero.</summary>
internal sealed class CachedSystem<T>(Operand<T>[] operands)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LinearSystem<T>? shifted, singular;

    public string? Description => (shifted ?? singular)?.Description;

    public double Bytes => LinearSystem<T>.LikelyBytes(operands);

    public void Solve(double[] numbers, T[] right, T[] solution, Team team) =>
        (numbers[0] > 0 ? shifted ??= LinearSystem<T>.For(operands, true, team) : singular ??= LinearSystem<T>.For(operands, false, team)).Solve(numbers, right, solution, team);
}
