using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Contract;

/// <summary>
/// A hash of all that generated loops take from their schedule. The generator writes it beside them, and the library runs
/// them only if its own schedule gives the same. It uses no <c>GetHashCode</c>, which may differ between two processes.
/// </summary>
internal sealed class Fingerprint
{
    // A value is hashed once, and after that by its place in this table.
    private readonly Dictionary<Expr, int> values = [];
    private ulong hash;

    private Fingerprint()
    {
    }

    public static long Of(Schedule schedule)
    {
        var fingerprint = new Fingerprint();
        fingerprint.AddLimits();
        fingerprint.AddEach(schedule.Routines, routine => fingerprint.AddEach(schedule.StepsOf(routine), fingerprint.Add));
        return unchecked((long)fingerprint.hash);
    }

    // The finaliser of SplitMix64, in which every bit of the input reaches every bit of the output.
    private void Add(long number)
    {
        unchecked
        {
            ulong mixed = (hash ^ (ulong)number) + 0x9E3779B97F4A7C15;
            mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
            mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
            hash = mixed ^ (mixed >> 31);
        }
    }

    private void Add(bool flag) => Add(flag ? 1 : 0);

    private void AddReal(double number) => Add(BitConverter.DoubleToInt64Bits(number));

    private void AddEach<TItem>(IReadOnlyCollection<TItem> items, Action<TItem> add)
    {
        Add(items.Count);
        foreach (TItem item in items) add(item);
    }

    private void AddLimits()
    {
        AddReal(Limits.DoubleEpsilon);
        AddReal(Limits.DoubleTiny);
        AddReal(Limits.SingleEpsilon);
        AddReal(Limits.SingleTiny);
    }

    // The order of steps and the inputs of calls decide which stores to scratch were dropped as dead.
    private void Add(Step step)
    {
        Add(step is LoopStep);
        Add(step is Repeat);
        if (step is LoopStep single) Add(single.Loop);
        if (step is Repeat repeat) AddEach(repeat.Body, Add);
        if (step is Call call) AddEach(call.Inputs, field => AddEach(field.Planes, Add));
        if (step is Publish publish) AddEach([publish.Total.Id, publish.Scalar.Id], id => Add(id));
    }

    private void Add(Loop loop)
    {
        Add(loop.Index);
        Add(loop.Domain.Period);
        Add((int)loop.Tier);
        Add(loop.IsRolled);
        Add(loop.Prefetches);
        AddEach(loop.Streams, Add);
        AddEach(loop.Masks, Add);
        AddEach(loop.Placements, Add);
    }

    private void Add(RowStream stream)
    {
        Add(stream.Plane);
        Add(new Offset(stream.Z, stream.Y, stream.Phase));
        Add(stream.Shift);
    }

    private void Add(Placement placement)
    {
        Add(placement.At);
        AddEach(placement.Stage.Stores, Add);
        AddEach(placement.Stage.Tallies, Add);
    }

    private void Add(Store store)
    {
        Add(store.Plane);
        Add(store.Offset);
        Add(store.Value);
    }

    private void Add(Tally tally)
    {
        Add(tally.Total.Id);
        Add(tally.Total.IsMaximum);
        Add(tally.Value);
    }

    private void Add(Plane plane)
    {
        Add(plane.Id);
        Add((int)plane.Field.Lifetime);
    }

    private void Add(Reach reach)
    {
        Add(reach.Low);
        Add(reach.High);
    }

    private void Add(Offset offset)
    {
        Add(offset.Z);
        Add(offset.Y);
        Add(offset.X);
    }

    private void Add(CustomMethod method)
    {
        Add(method.Function.Id);
        AddEach(method.Name.ToCharArray(), letter => Add(letter));
    }

    private void Add(Expr value)
    {
        Interruption.Check();
        bool isKnown = values.TryGetValue(value, out int place);
        Add(isKnown ? place : -1);
        if (isKnown) return;

        values[value] = values.Count;
        Add((int)value.Op);
        Add(value.Operands.Length);
        if (value.Op == Op.Constant) AddReal(value.Number);
        if (value.Op is Op.Load or Op.Masked) Add(value.Reach);
        if (value.Target is Plane plane) Add(plane);
        if (value.Target is Scalar scalar) Add(scalar.Id);
        if (value.Target is CustomMethod method) Add(method);
        foreach (Expr operand in value.Operands) Add(operand);
    }
}
