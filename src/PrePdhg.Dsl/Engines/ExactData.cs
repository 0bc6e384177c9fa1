using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Distributed;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Engines;

/// <summary>A solver's data and operators in double precision, whatever precision it iterates in.</summary>
internal sealed class ExactData
{
    /// <summary>
    /// In single precision, an array up to this size is kept as given. A larger one is read back rounded, unless it has an offset
    /// or some weights are outliers.
    /// </summary>
    private const int MostKept = 1 << 18;

    /// <summary>A weight this many times the median is left out of the usual slope.</summary>
    private const double Outlier = 1e4;

    private const int Samples = 256;

    private readonly Dictionary<WholeAtom, WholeFunction<double>> functions = [];
    private readonly Func<WholeAtom, WholeFunction<double>?> engineFunction;

    private ExactData(OperatorSet<double> operators, Func<WholeAtom, WholeFunction<double>?> engineFunction)
    {
        Operators = operators;
        this.engineFunction = engineFunction;
    }

    public OperatorSet<double> Operators { get; }

    public BoundModel Bound => Operators.Bound;

    /// <summary>On slabs, its arrays hold a rank's own entries, and whatever reads them all goes through this.</summary>
    public AllReduce AllReduce => Bound.AllReduce;

    public IDecomposition Decomposition => Bound.Decomposition;

    /// <summary>The relative error of data that is only at hand in single precision; zero if there is none.</summary>
    public double Rounding { get; private set; }

    /// <summary>How many times more heavy weights make the rounding of the data worth than the usual slope says.</summary>
    public double WorthOfOutliers { get; private set; } = 1;

    /// <summary>Call it once the engine has loaded the data. Nothing reads the user's arrays after that.</summary>
    public static ExactData Of<T>(Engine<T> engine)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        BoundModel bound = engine.Bound;
        var data = new ExactData(engine.Operators.InDouble(), atom => engine.Calls.Of(atom) as WholeFunction<double>);

        Field[] fields = [.. bound.Model.Storage.Fields.Where(field => field.Source is Argument)];
        DataArray GivenFor(Field field) => bound.Arguments.Array((Argument)field.Source!);
        bool IsRounded(Field field) => bound.Precision.IsSingle && data.AllReduce.Any(!GivenFor(field).IsSingle);
        if (fields.Any(IsRounded))
        {
            IEnumerable<Field> weights = fields.Where(field => field.Source is Argument { Rule: Rule.NonNegative or Rule.Factor });
            foreach (Field field in weights) data.WorthOfOutliers += data.ShareOfOutliers(GivenFor(field), field.Space);
        }

        foreach (Field field in fields)
        {
            var argument = (Argument)field.Source!;
            DataArray given = GivenFor(field);
            bool isRounded = IsRounded(field);
            bool isRepeated = given is HaloedArray { IsRepeated: true } || given.Count < bound.SizeOf(field.Space);
            bool IsWorthKeeping() =>
                bound.CountOf(field.Space) <= MostKept || data.WorthOfOutliers > 2 || data.HasOffset(given, field.Space);
            if (data.AllReduce.Any(isRepeated) || (isRounded && IsWorthKeeping()))
            {
                bound.Arguments.Keep(argument);
                continue;
            }

            if (isRounded) data.Rounding = bound.Precision.Epsilon;
            DataArray ReadBack() => DataArray.Of(engine.Transfer.Read(field), bound.ShapeOf(field.Space), field.Space.IsComplex);
            bound.Arguments.Keep(argument, ReadBack);
        }

        // The data of each like term is read from the user's arrays.
        foreach (Piece piece in bound.Model.Terms.Select(term => term.G.Pieces[0]))
        {
            if (((piece.Atom as ConjugateAtom)?.Original ?? piece).Atom is StackedAtom stacked) data.FunctionOf(stacked);
        }

        return data;
    }

    public double[] ValuesOf(Field field)
    {
        int[] shape = Bound.ShapeOf(field.Space);
        double[] values = Bound.Arguments.Array((Argument)field.Source!, shape).ToArray<double>(Shapes.Size(shape));
        return Decomposition.WithoutHalo(values, shape);
    }

    /// <summary>The map on these variables, laid end to end.</summary>
    public FlatOperator<double> MapOf(LinearMap map, int[] variables)
    {
        int[][] inputs = Array.ConvertAll(variables, j => Bound.ShapeOf(map.InputSpaces[j]));
        return Decomposition.OnOwnEntries(Operators.Exact.Of(map, variables), inputs, Bound.Rules.Of(map.Expression));
    }

    // Rounding takes the digits of such data that matter. A sample tells, since the offset is in every entry.
    private bool HasOffset(DataArray array, Space space)
    {
        double[] sample = SampleOf(array, space);
        Array.Sort(sample);
        return sample[Samples * 3 / 4] - sample[Samples / 4] is > 0 and var spread && spread < 1e-2 * Math.Abs(sample[Samples / 2]);
    }

    // The sum of the outliers, over that of as many medians as there are entries. No sample would find a single one.
    private double ShareOfOutliers(DataArray weights, Space space)
    {
        var magnitudes = new Magnitudes();
        foreach (double weight in SampleOf(weights, space)) magnitudes.Add(weight);
        double median = magnitudes.Median();
        if (median == 0) return 0;

        DataArray own = OwnOf(weights);
        (CarefulSum outliers, CarefulSum count) = (default, default);
        count.Add(own.Count);
        for (int i = 0; i < own.Count; i++)
        {
            if (Math.Abs(own[i]) is var size && size > Outlier * median) outliers.Add(size);
        }

        return AllReduce.Sum(outliers) / (median * AllReduce.Sum(count));
    }

    private double[] SampleOf(DataArray array, Space space)
    {
        var order = new RowOrder([Bound.OwnShapeOf(space)], Decomposition);
        DataArray own = OwnOf(array);
        int? PlaceOf(int k) => order.OwnOf((long)((k + (k * 0.618 % 1)) * order.Count / Samples));

        // An array that repeats along some axes is shorter than its space.
        double[] sample = Each.Of(Samples, k => PlaceOf(k) is { } place ? own[place % own.Count] : 0);
        Decomposition.Peers.Merge(sample);
        return sample;
    }

    private static DataArray OwnOf(DataArray array) => array is HaloedArray haloed ? haloed.Own : array;

    public WholeFunction<double> FunctionOf(WholeAtom atom)
    {
        if (functions.TryGetValue(atom, out WholeFunction<double>? known)) return known;
        return functions[atom] = engineFunction(atom) ?? WholeFunction<double>.Create(atom, Operators);
    }
}
