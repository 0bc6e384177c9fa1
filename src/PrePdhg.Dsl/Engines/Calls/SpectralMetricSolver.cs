using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Numerics.Systems;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Calls;

/// <summary>
/// The run-time half of a <see cref="SpectralMetric"/>: a symbol for each part, and the filter that steps with their weighted sum.
/// </summary>
internal sealed class SpectralMetricSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Below this contrast an operator is no better known by its frequencies than by its rows and columns.</summary>
    private const double LeastContrast = 8;

    private readonly SpectralMetric metric;
    private readonly OperatorSet<T> operators;
    private readonly Basis basis;
    private readonly FlatOperator<T>? frame;
    private readonly Dictionary<int, BandProbe> probes = [];
    private readonly double[] lastWeights;
    private bool? pays;
    private BasisFilter<T>? filter;
    private PartSymbol<T>[] symbols = [];
    private T[] gain = [];
    private T[] share = [];
    private T[] framed = [];

    public SpectralMetricSolver(SpectralMetric metric, OperatorSet<T> operators)
    {
        this.metric = metric;
        this.operators = operators;
        lastWeights = new double[metric.Parts.Length];
        IEnumerable<FlatOperator<double>> factors = Enumerable.Range(0, metric.Parts.Length).SelectMany(FactorsOf);
        int rank = factors.Select(factor => factor.Traits.GridRank).Append(metric.LeastRank).Max();

        // Slabs transform each slice alone.
        while (Decomposition.Cuts(rank)) rank--;
        basis = Basis.Of(operators.Bound.ShapeOf(metric.Space), rank, metric.IsPeriodic);
        if (metric.FramedPart is { } part)
        {
            frame = operators.Working.Of(metric.Parts[part].Map!).Factors().First(factor => factor is OrthogonalOperator<T>);
        }
    }

    public string? Description => filter is null ? null : basis.Name + (frame is null ? "" : " inside an orthogonal transform");

    /// <summary>
    /// The memory once it is prepared: a symbol for each operator, the gain and share, the memory, and the FFT's spectrum.
    /// </summary>
    public double Bytes
    {
        get
        {
            if (filter is null && !Pays()) return 0;
            double symbolLength = basis.IsPeriodic ? basis.ItemSize / 2.0 : basis.ItemSize;
            int wholeArrays = (metric.HasExactParts ? 1 : 0) + (basis.IsPeriodic ? 1 : 0) + (frame is null ? 0 : 1);
            double ofParts = metric.Parts.Where(part => part.Map is not null)
                .Sum(part => part.IsExact ? Unsafe.SizeOf<T>() : sizeof(float));
            double entries = ((metric.HasExactParts ? 2 : 1) * symbolLength) + ((double)wholeArrays * basis.ItemSize * basis.Batch);
            return (entries * Unsafe.SizeOf<T>()) + (symbolLength * ofParts);
        }
    }

    /// <summary>The spectrum that it remembers.</summary>
    public Span<T> Memory => filter!.Memory;

    private IDecomposition Decomposition => operators.Bound.Decomposition;

    private Team Team => operators.Team;

    /// <summary>Whether every operator of unknown spectrum turns out to damp most frequencies.</summary>
    public bool Pays()
    {
        pays ??= Enumerable.Range(0, metric.Parts.Length)
            .Where(part => metric.Parts[part].IsInDoubt)
            .All(part => ProbeOf(part).Contrast >= LeastContrast);
        if (!pays.Value) probes.Clear();
        return pays.Value;
    }

    /// <summary>Finds the symbols. That takes products, which an iteration could not abandon.</summary>
    public void Prepare()
    {
        var made = new BasisFilter<T>(basis, isItemwise: !Decomposition.HoldsWholeArrays);
        symbols = Each.Of(metric.Parts.Length, part => new PartSymbol<T>(MajorantOf(part), made, metric.Parts[part].IsExact));
        gain = new T[made.SymbolLength];
        share = new T[metric.HasExactParts ? made.SymbolLength : 0];
        framed = new T[frame?.Rows ?? 0];
        filter = made;
        probes.Clear();
    }

    /// <summary>Does what the action says. The numbers are the weight of each part, and then the relaxation.</summary>
    public void Apply(MetricAction action, double[] numbers, T[] input, T[] output, Team team)
    {
        if (action.Use == MetricUse.Multiply && symbols[action.Part].IsFlat)
        {
            TensorPrimitives.Multiply(
                input.AsSpan(0, basis.ItemSize * basis.Batch), T.CreateTruncating(symbols[action.Part].Level), output);
            return;
        }

        frame?.Apply(input, framed, Use.Forward, team);
        (T[] from, T[] to) = frame is null ? (input, output) : (framed, framed);
        if (action.Use is MetricUse.Step or MetricUse.Invert && !numbers.AsSpan(0, lastWeights.Length).SequenceEqual(lastWeights))
        {
            Weigh(numbers);
        }

        switch (action.Use)
        {
            case MetricUse.Step:
                filter!.Apply(from, to, gain, team, new FilterMemory<T>(share, T.CreateTruncating(numbers[^1])));
                break;
            case MetricUse.Remember:
                ClearGain();
                Array.Fill(gain, T.One);
                filter!.Forget();
                filter.Apply(from, to, gain, team, new FilterMemory<T>(share, T.One));
                break;
            case MetricUse.Multiply:
                ClearGain();
                symbols[action.Part].AddTo(gain, 1);
                filter!.Apply(from, to, gain, team);
                break;
            default:
                filter!.Apply(from, to, gain, team);
                break;
        }

        frame?.Apply(framed, output, Use.Transposed, team);
    }

    private void ClearGain()
    {
        Array.Clear(gain);
        Array.Fill(lastWeights, double.NaN);
    }

    // With Q from the exact parts and S from the others, the gain is 1/(S + Q) and the share S/(S + Q).
    private void Weigh(double[] weights)
    {
        ClearGain();
        Array.Clear(share);
        double largest = 0;
        double largestExact = 0;
        for (int part = 0; part < symbols.Length; part++)
        {
            bool isExact = metric.Parts[part].IsExact;
            symbols[part].AddTo(isExact || share.Length == 0 ? gain : share, weights[part]);
            largest += weights[part] * symbols[part].Level;
            if (isExact) largestExact += weights[part] * symbols[part].Level;
        }

        // At a frequency that nothing holds, a step would only magnify the rounding of the right side.
        Precision precision = operators.Bound.Precision;
        double least = Math.Max(Math.Sqrt(precision.Epsilon) * largestExact, 16 * precision.Epsilon * largest);
        TensorPrimitives.Add<T>(gain.AsSpan(0, share.Length), share, share);
        Span<T> sum = share.Length == 0 ? gain : share;
        TensorPrimitives.Max(sum, T.CreateTruncating(Math.Max(least, precision.Tiny)), sum);
        Invert();
        Array.Copy(weights, lastWeights, lastWeights.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert()
    {
        if (share.Length == 0) TensorPrimitives.Reciprocal<T>(gain, gain);
        for (int k = 0; k < share.Length; k++)
        {
            T inverse = T.One / share[k];
            share[k] = T.One - (gain[k] * inverse);
            gain[k] = inverse;
        }
    }

    // Inside a frame, the transform that opens it is no factor.
    private FlatOperator<double>[] FactorsOf(int part)
    {
        List<FlatOperator<double>> factors = metric.Parts[part].Map is { } map ? [.. operators.Exact.Of(map).Factors()] : [];
        if (part == metric.FramedPart) factors.RemoveAt(factors.FindIndex(factor => factor is OrthogonalOperator<double>));
        return [.. factors];
    }

    private Majorant MajorantOf(int part) => !Decomposition.HoldsWholeArrays && metric.Parts[part].Map is { } map
        ? MajorantOfSlices(part, map)
        : MajorantOf(part, FactorsOf(part), basis, () => ProbeOf(part));

    // Every rank must find the same symbol, so it comes from one slice, or is flat where slices may differ.
    private Majorant MajorantOfSlices(int part, LinearMap map)
    {
        if (map.GradientRank > 0) return SlicedGradient.Of(map, operators.Bound.Evaluate, basis.Lengths).Majorant;
        bool SpansSlices(Linear factor) =>
            factor is Weighted || (factor is Stenciled { Stencil.Rank: var rank } && Decomposition.Cuts(rank));
        if (map.IsLocal || map.Expression.Parts.Any(SpansSlices)) return new(operators.SquaredNorm(map));

        int[] shape = Decomposition.Resized(operators.Bound.ShapeOf(metric.Space), slices: 1);
        var ofSlice = Basis.Of(shape, basis.Lengths.Length, basis.IsPeriodic);
        FlatOperator<double> onSlice = operators.Exact.Of(map.Expression, shape);
        return MajorantOf(part, [.. onSlice.Factors()], ofSlice, () => new BandProbe(onSlice, ofSlice, Team));
    }

    private Majorant MajorantOf(int part, FlatOperator<double>[] factors, Basis space, Func<BandProbe> probe)
    {
        bool isFlat = factors.All(factor => factor is OrthogonalOperator<double> or DiagonalOperator<double> or SliceOperator<double>);
        bool isOutsideFrame = frame is not null && part != metric.FramedPart;
        if (isFlat || isOutsideFrame || metric.Parts[part].IsByNorm) return new(Majorant.SquaredNormOf(factors, Team));

        // A matrix or a projector after a blur damps frequencies further, which only a probe can tell.
        bool canProbe = !basis.IsPeriodic;
        bool hasUnknown = factors.Any(factor =>
            factor is { Traits.GridRank: < 0 } and not (DiagonalOperator<double> or IndexOperator<double>));
        Majorant? leading = canProbe && hasUnknown ? null : Majorant.OfLeadingFactors(factors, space, Team);
        return leading ?? (canProbe ? new(1, probe().Majorant()) : new(Majorant.SquaredNormOf(factors, Team)));
    }

    private BandProbe ProbeOf(int part) =>
        probes.TryGetValue(part, out BandProbe? known)
            ? known
            : probes[part] = new BandProbe(ChainOperator<double>.Of(FactorsOf(part)), basis, Team);
}
