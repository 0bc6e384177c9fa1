using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;

namespace PrePdhg.Driver.Auditing;

/// <summary>A solver's data and operators in double precision, whatever precision it iterates in.</summary>
internal sealed class ExactData
{
    /// <summary>In single precision, an array up to this size is kept as given. A larger one is read back rounded, unless it has an offset.</summary>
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

    /// <summary>The relative error of data that is only at hand in single precision; zero if there is none.</summary>
    public double Rounding { get; private set; }

    /// <summary>Call it once the engine has loaded the data. Nothing reads the user's arrays after that.</summary>
    public static ExactData Of<T>(Engine<T> engine)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        BoundModel bound = engine.Bound;
        var data = new ExactData(engine.Operators.InDouble(), atom => engine.Calls.Of(atom) as WholeFunction<double>);

        // Slabs have no audit, and read their data only while they are set up.
        if (bound.Partition is not null) return data;

        foreach (Field field in bound.Model.Storage.Fields)
        {
            if (field.Source is not Argument argument) continue;
            DataArray given = bound.Arguments.Array(argument);
            bool isRounded = bound.Precision.IsSingle && !given.IsSingle;
            if (given.Count < bound.SizeOf(field.Space) || (isRounded && (given.Count <= MostKept || HasOffset(given))))
            {
                bound.Arguments.Keep(argument);
                continue;
            }

            if (isRounded) data.Rounding = bound.Precision.Epsilon;
            bound.Arguments.Keep(argument, () => DataArray.Of(engine.Transfer.Read(field), bound.ShapeOf(field.Space), field.Space.IsComplex));
        }

        return data;
    }

    public double[] ValuesOf(Field field) =>
        Bound.Arguments.Array((Argument)field.Source!, Bound.ShapeOf(field.Space)).ToArray<double>(Bound.SizeOf(field.Space));

    // Rounding takes the digits of such data that matter. A sample tells, since the offset is in every entry.
    private static bool HasOffset(DataArray array)
    {
        const int Samples = 256;
        double[] sample = [.. Enumerable.Range(0, Samples).Select(k => array[(int)((k + (k * 0.618 % 1)) * array.Count / Samples)]).Order()];
        return sample[Samples * 3 / 4] - sample[Samples / 4] is > 0 and var spread && spread < 1e-2 * Math.Abs(sample[Samples / 2]);
    }

    public WholeFunction<double> FunctionOf(WholeAtom atom)
    {
        if (functions.TryGetValue(atom, out WholeFunction<double>? known)) return known;
        return functions[atom] = engineFunction(atom) ?? WholeFunction<double>.Create(atom, Operators);
    }
}
