using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>
/// Finds a symbol under the DCT that dominates AᵀA, without knowing what A is. It is constant on bands of frequencies. A power
/// iteration that normalises each band alone finds their levels, and a norm estimate then scales them all.
/// </summary>
internal sealed class BandProbe
{
    private const int Rounds = 5;
    private const int LanczosSteps = 8;

    /// <summary>So few steps leave the estimate a few per cent short.</summary>
    private const double Margin = 1.05;

    /// <summary>A band that A all but loses still gets this share of the highest level, so that rounding cannot set the scale.</summary>
    private const double LeastLevel = 1e-8;

    private readonly FlatOperator<double> map;
    private readonly Team team;
    private readonly Dct<double> dct;
    private readonly ushort[] bandOf;
    private readonly double[] levels;
    private readonly double[] scales;
    private readonly double[] point;
    private readonly double[] image;
    private readonly double[] probe;

    public BandProbe(FlatOperator<double> map, Basis basis, Team team)
    {
        this.map = map;
        this.team = team;
        dct = new Dct<double>(basis.Lengths, basis.Batch);
        bandOf = BandsOf(basis.Lengths);
        levels = new double[TensorPrimitives.Max<ushort>(bandOf) + 1];
        scales = new double[levels.Length];
        point = new double[map.Columns];
        image = new double[map.NormalScratch];
        probe = Lanczos.Probe(map.Columns);
        Array.Fill(levels, 1);
        Array.Fill(scales, 1);
        for (int round = 0; round < Rounds; round++) Refine();
    }

    /// <summary>The highest level over the mean one. It is near 1 if frequencies tell nothing about A.</summary>
    public double Contrast => levels.Max() / bandOf.Average(band => levels[band]);

    /// <summary>The symbol, in the order of one item's coefficients.</summary>
    public double[] Majorant()
    {
        double scale = Margin * Lanczos.Largest(map.Columns, Balanced, tolerance: 0, LanczosSteps, start: probe);
        return Array.ConvertAll(bandOf, band => scale * levels[band]);
    }

    // Half octaves of the frequency within the last two axes, and octaves of that along a third.
    private static ushort[] BandsOf(int[] lengths)
    {
        const int MostInPlane = 64;
        int columns = lengths[^1];
        int rows = lengths.Length > 1 ? lengths[^2] : 1;
        double longest = Math.Max(rows, columns);
        var bands = new ushort[Shapes.Size(lengths)];
        for (int index = 0; index < rows * columns; index++)
        {
            double down = index / columns * longest / rows;
            double across = index % columns * longest / columns;
            bands[index] = (ushort)(index == 0 ? 0 : 1 + Math.ILogB((down * down) + (across * across)));
        }

        for (int slice = 1; slice < bands.Length / (rows * columns); slice++)
        {
            var offset = (ushort)(MostInPlane * (1 + int.Log2(slice)));
            TensorPrimitives.Add(bands.AsSpan(0, rows * columns), offset, bands.AsSpan(slice * rows * columns));
        }

        return bands;
    }

    private void Refine()
    {
        StopScope.Poll();
        Scale(probe, Array.ConvertAll(Norms(probe), norm => norm > 0 ? 1 / norm : 0), probe);
        Balanced(probe, probe);
        TensorPrimitives.Multiply<double>(levels, Norms(probe), levels);
        TensorPrimitives.Max(levels, levels.Max() is > 0 and var highest ? LeastLevel * highest : 1, levels);
        TensorPrimitives.ReciprocalSqrt<double>(levels, scales);
    }

    // S^(−½) AᵀA S^(−½), on coefficients.
    private void Balanced(double[] coefficients, double[] result)
    {
        Scale(coefficients, scales, point);
        dct.Inverse(point, point, team);
        map.ApplyNormal(point, result, team, scratch: image);
        dct.Forward(result, result, team);
        Scale(result, scales, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(double[] coefficients, double[] factors, double[] result)
    {
        for (int start = 0; start < coefficients.Length; start += bandOf.Length)
        {
            for (int k = 0; k < bandOf.Length; k++) result[start + k] = factors[bandOf[k]] * coefficients[start + k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Norms(double[] coefficients)
    {
        var squares = new double[levels.Length];
        for (int start = 0; start < coefficients.Length; start += bandOf.Length)
        {
            for (int k = 0; k < bandOf.Length; k++) squares[bandOf[k]] += coefficients[start + k] * coefficients[start + k];
        }

        return Array.ConvertAll(squares, Math.Sqrt);
    }
}
