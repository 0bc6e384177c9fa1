using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates.Separable;

/// <summary>The data of a run of entries.</summary>
/// <param name="Domain">Their grid.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Bound">Gives the numbers.</param>
/// <param name="PlaneOf">Gives the arrays.</param>
internal sealed record RunData(Domain Domain, int Count, BoundModel Bound, Func<Plane, Memory<double>> PlaneOf);

/// <summary>
/// Expressions of each entry's data and of some arguments, in numbers. Where a caller has announced the arguments, it works out
/// a window of entries at once. That changes no bit, and is many times faster for a caller that asks in rising order.
/// </summary>
internal sealed class ScalarFormula
{
    private const int LongestWindow = 128;

    private readonly int count;
    private readonly int window;
    private readonly double[][] arguments;
    private readonly double[] results;
    private readonly Tape<double> tape;

    // The window's first entry, and those whose results are for their present arguments.
    private int first;
    private (int From, int To) known;

    /// <param name="data">The entries' data.</param>
    /// <param name="arity">How many arguments there are, at most two.</param>
    /// <param name="write">Gives the expressions of those.</param>
    public ScalarFormula(RunData data, int arity, Func<Expr[], Expr[]> write)
    {
        Field FieldOf(string name, int planes) => new(name, new Space { Axes = [planes], Domain = data.Domain }, Lifetime.Scratch, 0);
        Field input = FieldOf("arguments", arity);
        Expr[] values = write(input.Values);
        Field output = FieldOf("results", values.Length);
        count = data.Count;
        window = Math.Min(LongestWindow, count);
        arguments = Each.Of(arity, _ => new double[count]);
        results = new double[values.Length * window];

        Memory<double> PlaneOf(Plane plane)
        {
            if (plane.Field == output) return ResultsOf(plane.Component);
            return plane.Field == input ? arguments[plane.Component].AsMemory(first) : data.PlaneOf(plane)[first..];
        }

        Store[] stores = Each.Of(values.Length, k => new Store(output.Planes[k], default, values[k]));
        tape = new Tape<double>(new Stage("formula", data.Domain, stores, []), new Grid(1, 1, 1, window), data.Bound.Arguments, PlaneOf);
        tape.Begin(data.Bound.Scalars);
    }

    /// <summary>One expression's value, at an entry that has just been evaluated.</summary>
    public double this[int expression, int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => results[(expression * window) + index - first];
    }

    /// <summary>Expressions of the data alone, each at all entries.</summary>
    public static double[][] Tabulate(RunData data, params Expr[] values)
    {
        var formula = new ScalarFormula(data, arity: 0, _ => values);
        double[][] tables = Each.Of(values.Length, _ => new double[data.Count]);
        while (formula.known.To < data.Count)
        {
            formula.RunWindow(formula.known.To);
            for (int k = 0; k < tables.Length; k++) formula.ResultsOf(k).Span.CopyTo(tables[k].AsSpan(formula.first));
        }

        return tables;
    }

    /// <summary>The first argument of all entries, for the caller to announce.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double[] Expect()
    {
        known = default;
        return arguments[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(int index, double argument)
    {
        if (arguments[0][index] != argument) EvaluateAlone(index, argument);
        else if (index < known.From || index >= known.To) RunWindow(index);
    }

    /// <summary>The second argument is ignored by a formula that has one.</summary>
    public void EvaluateAlone(int index, double argument, double second = 0)
    {
        arguments[0][index] = argument;
        if (arguments.Length > 1) arguments[1][index] = second;
        if (index < known.From || index >= known.To)
        {
            first = Math.Min(index, count - window);
            known = (index, index + 1);
        }

        tape.Run([index - first], []);
    }

    private Memory<double> ResultsOf(int expression) => results.AsMemory(expression * window, window);

    private void RunWindow(int from)
    {
        first = Math.Min(from, count - window);
        known = (first, first + window);
        tape.Run([]);
    }
}
