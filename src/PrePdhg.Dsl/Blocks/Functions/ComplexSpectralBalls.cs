using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Functions;

/// <summary>
/// The balls of the largest singular value of A + iB, by the real matrix [A, −B; B, A], which has each of its singular values twice.
/// </summary>
internal sealed class ComplexSpectralBalls<T>(int rows, int columns, Func<Team> team) : Balls<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SpectralBalls<T> real = new(2 * rows, 2 * columns, team);
    private readonly T[] doubled = new T[4 * rows * columns];

    public override double EvenEntry => real.EvenEntry;

    public override double Norm(T[] y) => real.Norm(Doubled(y));

    public override double DualNorm(T[] u) => real.DualNorm(Doubled(u)) / 2;

    public override void Project(T[] y, T[] result, double radius)
    {
        real.Project(Doubled(y), doubled, radius);
        for (int row = 0; row < 2 * rows; row++) Array.Copy(doubled, 2 * row * columns, result, row * columns, columns);
    }

    // The parts lie one above the other, and so are the left half as they are.
    private T[] Doubled(T[] parts)
    {
        for (int row = 0; row < 2 * rows; row++)
        {
            Array.Copy(parts, row * columns, doubled, 2 * row * columns, columns);
            ReadOnlySpan<T> other = parts.AsSpan((row + rows) % (2 * rows) * columns, columns);
            TensorPrimitives.Multiply(other, row < rows ? -T.One : T.One, doubled.AsSpan(((2 * row) + 1) * columns, columns));
        }

        return doubled;
    }
}
