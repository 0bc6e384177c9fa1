using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Engines;

/// <summary>A solver's data and operators in double precision, whatever precision it iterates in.</summary>
internal sealed class ExactData
{
    /// <summary>
    /// In single precision, an array up to this size is kept as given. A larger one is read back rounded, unless it has an offset.
    /// </summary>
    private const int MostKept = 1 << 18;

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

    /// <summary>Call it once the engine has loaded the data. Nothing reads the user's arrays after that.</summary>
    public static ExactData Of<T>(Engine<T> engine)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        BoundModel bound = engine.Bound;
        var data = new ExactData(engine.Operators.InDouble(), atom => engine.Calls.Of(atom) as WholeFunction<double>);

        foreach (Field field in bound.Model.Storage.Fields)
        {
            if (field.Source is not Argument argument) continue;
            DataArray given = bound.Arguments.Array(argument);
            bool isRounded = bound.Precision.IsSingle && data.AllReduce.Any(!given.IsSingle);
            bool isRepeated = given is HaloedArray { IsRepeated: true } || given.Count < bound.SizeOf(field.Space);
            bool IsWorthKeeping() => bound.CountOf(field.Space) <= MostKept || data.HasOffset(given, field.Space);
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
        const int Samples = 256;
        var order = new RowOrder([Bound.OwnShapeOf(space)], Decomposition);
        DataArray own = array is HaloedArray haloed ? haloed.Own : array;
        double EntryOf(int k) => order.OwnOf((long)((k + (k * 0.618 % 1)) * order.Count / Samples)) is { } place ? own[place] : 0;

        double[] sample = Each.Of(Samples, EntryOf);
        Decomposition.Peers.Merge(sample);
        Array.Sort(sample);
        return sample[Samples * 3 / 4] - sample[Samples / 4] is > 0 and var spread && spread < 1e-2 * Math.Abs(sample[Samples / 2]);
    }

    public WholeFunction<double> FunctionOf(WholeAtom atom)
    {
        if (functions.TryGetValue(atom, out WholeFunction<double>? known)) return known;
        return functions[atom] = engineFunction(atom) ?? WholeFunction<double>.Create(atom, Operators);
    }
}
