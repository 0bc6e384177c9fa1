using System.Numerics;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>Keeps a solver for a positive α and one for zero, each made when first needed.</summary>
internal sealed class CachedSystem<T>(Operand<T>[] operands)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LinearSystem<T>? shifted, singular;

    public string? Description => (shifted ?? singular)?.Description;

    public double Bytes => LinearSystem<T>.LikelyBytes(operands);

    public void Solve(double[] numbers, T[] right, T[] solution, Team team) =>
        Prepare(numbers[0] > 0, team).Solve(numbers, right, solution, team);

    public LinearSystem<T> Prepare(bool isShifted, Team team) => isShifted
        ? shifted ??= LinearSystem<T>.For(operands, true, team)
        : singular ??= LinearSystem<T>.For(operands, false, team);
}
