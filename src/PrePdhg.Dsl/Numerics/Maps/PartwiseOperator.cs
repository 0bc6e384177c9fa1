using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>A real operator on the real and on the imaginary parts of a complex array.</summary>
internal sealed class PartwiseOperator<T>(FlatOperator<T> inner)
    : FlatOperator<T>([2, .. inner.InputShape], [2, .. inner.OutputShape], inner.Traits with { GridRank = -1 })
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] part = new T[Math.Max(inner.Rows, inner.Columns)];
    private readonly T[] image = new T[Math.Max(inner.Rows, inner.Columns)];

    public override double? KnownNorm => inner.KnownNorm;

    public override double Bytes => inner.Bytes + (2.0 * part.Length * Unsafe.SizeOf<T>());

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        int taken = CountOut(use ^ Use.Transposed) / 2;
        int given = CountOut(use) / 2;
        inner.Apply(input, output, use, team);
        Array.Copy(input, taken, part, 0, taken);
        inner.Apply(part, image, use, team);
        Array.Copy(image, 0, output, given, given);
    }

    public override int[] Link(int[] inputs, Use use, Links links) =>
        [.. inputs.Chunk(inputs.Length / 2).SelectMany(half => inner.Link(half, use, links))];
}
