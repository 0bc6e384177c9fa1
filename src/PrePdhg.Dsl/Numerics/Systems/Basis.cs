using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>The DCT or the FFT along the trailing axes of an array.</summary>
/// <param name="Lengths">Those axes.</param>
/// <param name="Batch">How many items the axes before them make.</param>
/// <param name="IsPeriodic">Whether it is the FFT.</param>
internal sealed record Basis(int[] Lengths, int Batch, bool IsPeriodic)
{
    public string Name => IsPeriodic ? "FFT" : "DCT";

    public int ItemSize => Shapes.Size(Lengths);

    public static Basis Of(int[] shape, int rank, bool isPeriodic)
    {
        int[] lengths = shape[^Math.Clamp(rank, 1, shape.Length)..];
        return new Basis(lengths, Shapes.Size(shape) / Shapes.Size(lengths), isPeriodic);
    }

    /// <summary>
    /// KᵀK's kernel for the FFT, or its eigenvalues for the DCT, in its first item; none if it is not diagonal here.
    /// It is probed and then checked
    /// on a random vector, so any composition that happens to be diagonal is found, and no other.
    /// </summary>
    public double[]? ResponseOf(FlatOperator<double> map, Team team)
    {
        if (!IsPeriodic && map.CosineResponse(Lengths) is { } known) return known;

        var image = new double[map.Rows];
        var probe = new double[map.Columns];
        var response = new double[map.Columns];
        void Normal(double[] x, double[] y)
        {
            map.Apply(x, image, Use.Forward, team);
            map.Apply(image, y, Use.Transposed, team);
        }

        if (IsPeriodic)
        {
            probe[0] = 1;
            Normal(probe, response);
            if (map.IsCirculant) return response;
        }
        else
        {
            var dct = new Dct<double>(Lengths, Batch);
            Array.Fill(probe, 1);
            dct.Inverse(probe, probe, team);
            Normal(probe, response);
            dct.Forward(response, response, team);
        }

        var filter = new BasisFilter<double>(this);
        double[] random = Lanczos.Probe(map.Columns);
        Normal(random, probe);
        filter.Apply(random, random, filter.SymbolOf(response), team);
        bool isDiagonal = TensorPrimitives.Distance<double>(probe, random) <= 1e-10 * TensorPrimitives.Norm<double>(probe);
        return isDiagonal ? response : null;
    }
}

/// <summary>Multiplies by a real symbol in a basis. Symbols have the private layout of <see cref="SymbolOf"/>.</summary>
/// <param name="basis">The basis.</param>
/// <param name="isItemwise">Whether the DCT takes one item at a time, so that no bit of one depends on its neighbours.</param>
internal sealed class BasisFilter<T>(Basis basis, bool isItemwise = false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CosineFilter<T>? cosine = basis.IsPeriodic ? null : new(basis.Lengths, isItemwise ? 1 : basis.Batch);
    private readonly T[] item = new T[isItemwise ? basis.ItemSize : 0];
    private readonly FourierFilter<T>? fourier = basis.IsPeriodic ? new(basis.Lengths, basis.Batch) : null;

    public int SymbolLength => fourier?.SymbolLength ?? cosine!.SymbolLength;

    public Span<T> Memory => fourier is null ? cosine!.Memory : fourier.Memory;

    /// <summary>From what <see cref="Basis.ResponseOf"/> gives.</summary>
    public double[] SymbolOf(double[] response) => fourier?.SymbolOf(response).Re ?? cosine!.Arrange<double>(response);

    /// <summary>Fills a symbol of the DCT from its eigenvalues, a row at a time.</summary>
    public void Arrange(T[] symbol, Action<int, Span<double>> fillRow) => cosine!.Arrange(symbol, fillRow);

    /// <summary>Input and output may be one array.</summary>
    public void Apply(T[] input, T[] output, T[] symbol, Team team, FilterMemory<T>? memory = null)
    {
        for (int start = 0; start < item.Length * basis.Batch; start += item.Length)
        {
            Array.Copy(input, start, item, 0, item.Length);
            cosine!.Apply(item, item, symbol, team, memory);
            item.CopyTo(output, start);
        }

        if (!isItemwise) cosine?.Apply(input, output, symbol, team, memory);
        fourier?.Apply(input, output, symbol, null, conjugate: false, team, memory);
    }

    /// <summary>Sets the memory to zero.</summary>
    public void Forget()
    {
        cosine?.Forget();
        fourier?.Forget();
    }
}
