using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Numerics.Systems;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Calls;

/// <summary>The run-time half of a <see cref="SpectralMetric"/>: a symbol for each part, and the filter that steps with their weighted sum.</summary>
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
    private BasisFilter<T>? filter;
    private PartSymbol[] symbols = [];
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
        basis = Basis.Of(operators.Bound.ShapeOf(metric.Space), rank, metric.IsPeriodic);
        if (metric.FramedPart is { } part) frame = operators.Working.Of(metric.Parts[part].Map!).Factors().First(factor => factor is OrthogonalOperator<T>);
    }

    public string? Description => filter is null ? null : basis.Name + (frame is null ? "" : " inside an orthogonal transform");

    /// <summary>The memory once it is prepared: a symbol for each operator, the gain and share, the memory, and the FFT's spectrum.</summary>
    public double Bytes
    {
        get
        {
            double symbolLength = basis.IsPeriodic ? basis.ItemSize / 2.0 : basis.ItemSize;
            int wholeArrays = 1 + (basis.IsPeriodic ? 1 : 0) + (frame is null ? 0 : 1);
            int symbolCount = 2 + metric.Parts.Count(part => part.Map is not null);
            return filter is null && probes.Count > 0 && !Pays() ? 0 : ((symbolCount * symbolLength) + ((double)wholeArrays * basis.ItemSize * basis.Batch)) * Unsafe.SizeOf<T>();
        }
    }

    private Team Team => operators.Team;

    /// <summary>Whether every operator of unknown spectrum turns out to damp most frequencies.</summary>
    public bool Pays() => Enumerable.Range(0, metric.Parts.Length).Where(part => metric.Parts[part].IsInDoubt).All(part => ProbeOf(part).Contrast >= LeastContrast);

    /// <summary>Finds the symbols. That takes products, which an iteration could not abandon.</summary>
    public void Prepare()
    {
        var made = new BasisFilter<T>(basis);
        symbols = Each.Of(metric.Parts.Length, part => PartSymbol.Of(MajorantOf(part), made));
        gain = new T[made.SymbolLength];
        share = new T[made.SymbolLength];
        framed = new T[frame?.Rows ?? 0];
        filter = made;
        probes.Clear();
    }

    /// <summary>Does what the action says. The numbers are the weight of each part, and then the relaxation.</summary>
    public void Apply(MetricAction action, double[] numbers, T[] input, T[] output, Team team)
    {
        if (action.Use == MetricUse.Multiply && symbols[action.Part].Values is null)
        {
            TensorPrimitives.Multiply(input.AsSpan(0, basis.ItemSize * basis.Batch), symbols[action.Part].Level, output);
            return;
        }

        frame?.Apply(input, framed, Use.Forward, team);
        (T[] from, T[] to) = frame is null ? (input, output) : (framed, framed);
        if (action.Use is MetricUse.Step or MetricUse.Invert && !numbers.AsSpan(0, lastWeights.Length).SequenceEqual(lastWeights)) Weigh(numbers);
        switch (action.Use)
        {
            case MetricUse.Step:
                filter!.Apply(from, to, gain, team, new FilterMemory<T>(share, T.CreateTruncating(numbers[^1])));
                break;
            case MetricUse.Remember:
                Remember(from, to, team);
                break;
            default:
                filter!.Apply(from, to, action.Use == MetricUse.Invert ? gain : symbols[action.Part].Values!, team);
                break;
        }

        frame?.Apply(framed, output, Use.Transposed, team);
    }

    private void Remember(T[] x, T[] copy, Team team)
    {
        Array.Fill(gain, T.One);
        Array.Fill(lastWeights, double.NaN);
        filter!.Forget();
        filter.Apply(x, copy, gain, team, new FilterMemory<T>(share, T.One));
    }

    // With Q from the exact parts and S from the others, the gain is 1/(S + Q) and the share S/(S + Q).
    private void Weigh(double[] weights)
    {
        Array.Clear(gain);
        Array.Clear(share);
        for (int part = 0; part < symbols.Length; part++) symbols[part].AddTo(metric.Parts[part].IsExact ? gain : share, T.CreateTruncating(weights[part]));

        // At a frequency that nothing holds, a step would only magnify the rounding of the right side.
        double epsilon = operators.Bound.Precision.Epsilon;
        T leastOfExact = T.CreateTruncating(Math.Sqrt(epsilon)) * TensorPrimitives.Max<T>(gain);
        T least = T.Max(leastOfExact, T.CreateTruncating(16 * epsilon) * TensorPrimitives.Max<T>(share));
        Invert(T.Max(least, T.CreateTruncating(operators.Bound.Precision.Tiny)));
        Array.Copy(weights, lastWeights, lastWeights.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(T least)
    {
        for (int k = 0; k < gain.Length; k++)
        {
            T damping = T.MaxNative(share[k], least - gain[k]);
            gain[k] = T.One / (damping + gain[k]);
            share[k] = damping * gain[k];
        }
    }

    // Inside a frame, the transform that opens it is no factor.
    private FlatOperator<double>[] FactorsOf(int part)
    {
        List<FlatOperator<double>> factors = metric.Parts[part].Map is { } map ? [.. operators.Exact.Of(map).Factors()] : [];
        if (part == metric.FramedPart) factors.RemoveAt(factors.FindIndex(factor => factor is OrthogonalOperator<double>));
        return [.. factors];
    }

    private Majorant MajorantOf(int part)
    {
        FlatOperator<double>[] factors = FactorsOf(part);
        bool isFlat = factors.All(factor => factor is OrthogonalOperator<double> or DiagonalOperator<double> or SliceOperator<double>);
        bool isOutsideFrame = frame is not null && part != metric.FramedPart;
        if (isFlat || isOutsideFrame) return new(Majorant.SquaredNormOf(factors, Team));

        // A matrix or a projector after a blur damps frequencies further, which only a probe can tell.
        bool canProbe = !basis.IsPeriodic;
        bool hasUnknown = factors.Any(factor => factor is { Traits.GridRank: < 0 } and not (DiagonalOperator<double> or IndexOperator<double>));
        Majorant? leading = canProbe && hasUnknown ? null : Majorant.OfLeadingFactors(factors, basis, Team);
        return leading ?? (canProbe ? new(1, ProbeOf(part).Majorant()) : new(Majorant.SquaredNormOf(factors, Team)));
    }

    private BandProbe ProbeOf(int part) =>
        probes.TryGetValue(part, out BandProbe? known) ? known : probes[part] = new BandProbe(ChainOperator<double>.Of(FactorsOf(part)), basis, Team);

    /// <summary>A majorant in the filter's layout. Without values it is flat.</summary>
    private sealed record PartSymbol(T Level, T[]? Values)
    {
        public static PartSymbol Of(Majorant majorant, BasisFilter<T> filter)
        {
            if (majorant.Response is null) return new(T.CreateTruncating(majorant.Level), null);

            // Rounding leaves an eigenvalue of zero on either side of it.
            double[] symbol = filter.SymbolOf(majorant.Response);
            TensorPrimitives.Max(symbol, 0, symbol);
            TensorPrimitives.Multiply(symbol, majorant.Level, symbol);
            return new(T.One, symbol as T[] ?? Array.ConvertAll(symbol, T.CreateTruncating));
        }

        public void AddTo(T[] sum, T weight)
        {
            if (Values is null) TensorPrimitives.Add(sum, weight * Level, sum);
            else TensorPrimitives.MultiplyAdd<T>(Values, weight, sum, sum);
        }
    }
}
