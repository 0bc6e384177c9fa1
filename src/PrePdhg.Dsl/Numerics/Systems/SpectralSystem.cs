using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>A system that the DCT or the FFT diagonalises.</summary>
internal sealed class SpectralSystem<T> : LinearSystem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[][] symbols;
    private readonly double[] lastNumbers, sum;
    private readonly T[] inverse;
    private readonly BasisFilter<T> filter;

    private SpectralSystem(Basis basis, double[][] responses)
    {
        Description = basis.Name;
        filter = new BasisFilter<T>(basis);
        symbols = Array.ConvertAll(responses, filter.SymbolOf);
        lastNumbers = new double[symbols.Length + 1];
        sum = new double[filter.SymbolLength];
        inverse = new T[filter.SymbolLength];
    }

    public override string Description { get; }

    public static SpectralSystem<T>? TryCreate(Operand<T>[] operands, Team team)
    {
        Traits traits = operands.Select(operand => operand.Exact.Traits).Aggregate((a, b) => a.With(b));
        int[] shape = operands[0].Exact.InputShape;
        if (traits.GridRank < 0 || traits.GridRank > shape.Length) return null;

        var basis = Basis.Of(shape, traits.GridRank, traits.IsPeriodic);
        var responses = new double[operands.Length][];
        for (int k = 0; k < operands.Length; k++)
        {
            if (basis.ResponseOf(operands[k].Exact, team) is not { } response) return null;
            responses[k] = response;
        }

        return new SpectralSystem<T>(basis, responses);
    }

    public override void Solve(double[] numbers, T[] right, T[] solution, Team team)
    {
        if (!numbers.AsSpan().SequenceEqual(lastNumbers)) Invert(numbers);
        filter.Apply(right, solution, inverse, team);
    }

    private void Invert(double[] numbers)
    {
        Array.Clear(sum);
        for (int k = 0; k < symbols.Length; k++) TensorPrimitives.MultiplyAdd<double>(symbols[k], numbers[k + 1], sum, sum);

        // What lies under the probe's rounding is an eigenvalue of zero.
        double noise = 1e-13 * TensorPrimitives.Max<double>(sum), alpha = numbers[0];
        for (int i = 0; i < sum.Length; i++)
        {
            inverse[i] = T.CreateTruncating(sum[i] > noise ? 1 / (alpha + sum[i]) : alpha > 0 ? 1 / alpha : 0);
        }

        numbers.CopyTo(lastNumbers, 0);
    }
}
