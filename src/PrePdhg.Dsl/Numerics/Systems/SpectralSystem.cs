using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>
/// A system that the DCT or the FFT diagonalises. Each KᵀK is probed for its eigenvalues and then checked on a random
/// vector, so any composition that happens to be diagonal there is found, and no other.
/// </summary>
internal sealed class SpectralSystem<T> : LinearSystem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[][] symbols;
    private readonly double[] lastNumbers, sum;
    private readonly T[] inverse;
    private readonly CosineFilter<T>? cosine;
    private readonly FourierFilter<T>? fourier;

    private SpectralSystem(int[] lengths, int batch, bool isPeriodic, double[][] responses)
    {
        if (isPeriodic) fourier = new FourierFilter<T>(lengths, batch);
        else cosine = new CosineFilter<T>(lengths, batch);
        symbols = Array.ConvertAll(responses, response => fourier?.SymbolOf(response).Re ?? Array.ConvertAll(cosine!.Arrange(response), double.CreateTruncating));
        lastNumbers = new double[symbols.Length + 1];
        sum = new double[symbols[0].Length];
        inverse = new T[symbols[0].Length];
    }

    public override string Description => fourier is null ? "DCT" : "FFT";

    public static SpectralSystem<T>? TryCreate(Operand<T>[] operands, Team team)
    {
        Traits traits = operands.Select(operand => operand.Exact.Traits).Aggregate((a, b) => a.With(b));
        int[] shape = operands[0].Exact.InputShape;
        if (traits.GridRank < 0 || traits.GridRank > shape.Length) return null;
        int[] lengths = shape[^Math.Max(traits.GridRank, 1)..];
        int batch = Shapes.Size(shape) / Shapes.Size(lengths);
        var responses = new double[operands.Length][];
        for (int k = 0; k < operands.Length; k++)
        {
            if (Response(operands[k].Exact, lengths, batch, traits.IsPeriodic, team) is not { } response) return null;
            responses[k] = response;
        }

        return new SpectralSystem<T>(lengths, batch, traits.IsPeriodic, responses);
    }

    public override void Solve(double[] numbers, T[] right, T[] solution, Team team)
    {
        if (!numbers.AsSpan().SequenceEqual(lastNumbers)) Invert(numbers);
        cosine?.Apply(right, solution, inverse, team);
        fourier?.Apply(right, solution, inverse, null, false, team);
    }

    // KᵀK's kernel for the FFT, or its eigenvalues for the DCT; none if it is not diagonal there.
    private static double[]? Response(FlatOperator<double> map, int[] lengths, int batch, bool isPeriodic, Team team)
    {
        double[] image = new double[map.Rows], probe = new double[map.Columns], response = new double[map.Columns];
        void Normal(double[] x, double[] y)
        {
            map.Apply(x, image, Use.Forward, team);
            map.Apply(image, y, Use.Transposed, team);
        }

        int size = map.Columns / batch;
        double[] random = Lanczos.Probe(map.Columns), predicted = new double[map.Columns];
        if (isPeriodic)
        {
            var filter = new FourierFilter<double>(lengths, batch);
            probe[0] = 1;
            Normal(probe, response);
            filter.Apply(random, predicted, filter.SymbolOf(response[..size]).Re, null, false, team);
        }
        else
        {
            var dct = new Dct<double>(lengths, batch);
            Array.Fill(response, 1);
            dct.Inverse(response, probe, team);
            Normal(probe, response);
            dct.Forward(response, response, team);
            dct.Forward(random, predicted, team);
            for (int item = 0; item < batch; item++) TensorPrimitives.Multiply<double>(predicted.AsSpan(item * size, size), response.AsSpan(0, size), predicted.AsSpan(item * size, size));
            dct.Inverse(predicted, predicted, team);
        }

        Normal(random, probe);
        return TensorPrimitives.Distance<double>(probe, predicted) <= 1e-10 * TensorPrimitives.Norm<double>(probe) ? response[..size] : null;
    }

    private void Invert(double[] numbers)
    {
        Array.Clear(sum);
        for (int k = 0; k < symbols.Length; k++) TensorPrimitives.MultiplyAdd<double>(symbols[k], numbers[k + 1], sum, sum);

        // What lies under the probe's rounding is an eigenvalue of zero.
        double noise = 1e-13 * TensorPrimitives.Max<double>(sum), alpha = numbers[0];
        for (int i = 0; i < sum.Length; i++) inverse[i] = T.CreateTruncating(sum[i] > noise ? 1 / (alpha + sum[i]) : alpha > 0 ? 1 / alpha : 0);
        numbers.CopyTo(lastNumbers, 0);
    }
}
