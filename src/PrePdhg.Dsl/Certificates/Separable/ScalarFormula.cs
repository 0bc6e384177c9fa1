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
/// Expressions of each entry's data and of some arguments, in numbers. It remembers each entry's last arguments and results.
/// So a caller that announces all arguments first has them worked out in vectors, which changes no bit and is many times faster.
/// </summary>
internal sealed class ScalarFormula
{
    private readonly double[][] arguments;
    private readonly Tape<double> tape;
    private bool isStale;

    /// <param name="data">The entries' data.</param>
    /// <param name="arity">How many arguments there are.</param>
    /// <param name="write">Gives the expressions of those.</param>
    public ScalarFormula(RunData data, int arity, Func<Expr[], Expr[]> write)
    {
        Field FieldOf(string name, int count) => new(name, new Space { Axes = [count], Domain = data.Domain }, Lifetime.Scratch, 0);
        Field input = FieldOf("arguments", arity);
        Expr[] values = write(input.Values);
        Field output = FieldOf("results", values.Length);
        arguments = Each.Of(arity, _ => new double[data.Count]);
        Results = Each.Of(values.Length, _ => new double[data.Count]);
        foreach (double[] argument in arguments) Array.Fill(argument, double.NaN);

        Memory<double> PlaneOf(Plane plane) =>
            plane.Field == input ? arguments[plane.Component] : plane.Field == output ? Results[plane.Component] : data.PlaneOf(plane);
        var stage = new Stage("formula", data.Domain, Each.Of(values.Length, k => new Store(output.Planes[k], default, values[k])), []);
        tape = new Tape<double>(stage, new Grid(1, 1, 1, data.Count), data.Bound.Arguments, PlaneOf);
        tape.Begin(data.Bound.Scalars);
    }

    /// <summary>Of each expression, at each entry.</summary>
    public double[][] Results { get; }

    /// <summary>An expression of the data alone, at all entries.</summary>
    public static double[] Tabulate(RunData data, Expr value)
    {
        var formula = new ScalarFormula(data, arity: 0, _ => [value]);
        formula.tape.Run([]);
        return formula.Results[0];
    }

    /// <summary>Announces the first argument of the entries from one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(int first, ReadOnlySpan<double> values)
    {
        values.CopyTo(arguments[0].AsSpan(first));
        isStale = true;
    }

    /// <summary>Makes the results of one entry those for this first argument.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(int index, double argument)
    {
        if (isStale || arguments[0][index] != argument) Reevaluate(index, [argument]);
    }

    /// <summary>The same for all arguments, whatever it remembers.</summary>
    public void Reevaluate(int index, ReadOnlySpan<double> values)
    {
        for (int k = 0; k < values.Length; k++) arguments[k][index] = values[k];
        if (isStale) tape.Run([]);
        else tape.Run([index], []);
        isStale = false;
    }
}
