using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Rows;

/// <summary>Runs routines without stencils in double precision, on arrays that the caller lends.</summary>
/// <param name="storage">Numbers the routines' scalars and totals.</param>
/// <param name="points">How many points each plane has.</param>
/// <param name="data">The declaration's data.</param>
internal sealed class FlatRoutines(Storage storage, int points, ExactData data)
{
    private readonly Grid grid = new(1, 1, 1, points);
    private readonly Dictionary<Field, Memory<double>> fields = [];
    private readonly Dictionary<Field, double[]> buffers = [];
    private readonly Dictionary<Stage, Tape<double>> tapes = new(ReferenceEqualityComparer.Instance);
    private double[] totals = new double[storage.Totals.Count];
    private CarefulSum[] sums = [];
    private double[] scalars = [.. data.Bound.Scalars, .. new double[storage.Scalars.Count - data.Bound.Scalars.Length]];

    public double this[Total total] => totals[total.Id];

    public void Set(Scalar scalar, double value) => scalars[scalar.Id] = value;

    /// <summary>Lets the field be the part of the array that begins at <paramref name="start"/>.</summary>
    public void Lend(Field field, double[] array, int start) => fields[field] = array.AsMemory(start, points * field.Planes.Length);

    public void Run(Routine routine)
    {
        // A routine that was built on first use may have numbered more of both.
        Array.Resize(ref scalars, storage.Scalars.Count);
        Array.Resize(ref totals, storage.Totals.Count);
        Array.Resize(ref sums, storage.Totals.Count);
        Array.Clear(totals);
        Array.Clear(sums);
        foreach (Step step in routine.Steps)
        {
            StopScope.Poll();
            if (step is Call call) Ask(call);
            else if (step is Publish publish) scalars[publish.Scalar.Id] = totals[publish.Total.Id];
            else Run((Stage)step);
        }
    }

    private void Run(Stage stage)
    {
        if (!tapes.TryGetValue(stage, out Tape<double>? tape))
        {
            tapes[stage] = tape = new Tape<double>(stage, grid, data.Bound.Arguments, PlaneOf);
        }

        tape.Begin(scalars);
        tape.Run(Add);
        foreach (Total total in stage.Tallies.Select(tally => tally.Total))
        {
            totals[total.Id] = total.IsMaximum ? data.AllReduce.Largest(totals[total.Id]) : data.AllReduce.Sum(sums[total.Id]);
        }
    }

    private void Add(Total total, ReadOnlySpan<double> values)
    {
        if (total.IsMaximum) totals[total.Id] = Math.Max(totals[total.Id], Batch<double>.Largest(values));
        else sums[total.Id].Add(CarefulSum.Of(values));
    }

    // A function may overwrite its input, so it gets a copy.
    private void Ask(Call call)
    {
        var query = (FunctionQuery)call.Operation;
        double[] input = BufferOf(call.Inputs[0]);
        double[] output = BufferOf(call.Outputs[0]);
        double number = call.Numbers is [var first] ? Uniform.Evaluate(first, scalars, Precision.Double) : 0;

        MemoryOf(call.Inputs[0]).CopyTo(input);
        data.FunctionOf(query.Atom).Answer(query.Query, input, output, number);
        fields[call.Outputs[0]] = output;
    }

    private Memory<double> PlaneOf(Plane plane) => MemoryOf(plane.Field).Slice(plane.Component * points, points);

    private Memory<double> MemoryOf(Field field)
    {
        if (fields.TryGetValue(field, out Memory<double> known)) return known;
        return fields[field] = field.Source is null ? new double[points * field.Planes.Length] : data.ValuesOf(field);
    }

    private double[] BufferOf(Field field) =>
        buffers.TryGetValue(field, out double[]? known) ? known : buffers[field] = new double[points * field.Planes.Length];
}
