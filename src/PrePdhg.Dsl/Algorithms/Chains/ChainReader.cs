using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Engines.Interpreted;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Chains;

namespace PrePdhg.Algorithms.Chains;

/// <summary>Works out the entries of a chain from the data in an engine. Each thread needs its own.</summary>
internal sealed class ChainReader
{
    /// <summary>A multiple of a signal's period, as every first column must be.</summary>
    private const int Batch = 512;

    private static readonly int Parts = Unsafe.SizeOf<ChainEntry>() / sizeof(double);

    private readonly IEngine engine;
    private readonly ChainEntry[] entries;
    private readonly int[] varying;
    private readonly Tape<double> tape;
    private readonly Dictionary<Plane, double[]> inputs;
    private readonly double[] outputs = new double[Parts * Batch];
    private (int Row, int First, int Count) held;

    public ChainReader(IEngine engine, Chain chain, int capacity)
    {
        this.engine = engine;
        Piece f = chain.F;

        // Any kink is a multiple of |x − place| plus a linear cost.
        var kink = (KneeAtom?)f.Atom;
        (Expr low, Expr high) = kink?.Slopes ?? new SlopeRange(0, 0);
        Expr linear = f.Linear[0] + (0.5 * (high + low) * f.Weight);
        Expr weight = 0.5 * (high - low) * f.Weight;
        Expr place = f.Shift[0] + (kink?.Place ?? 0);

        // In the order of an entry's fields.
        Expr[] parts = [f.Curvature, f.Centre[0], linear, weight, place, f.Lower[0], f.Upper[0], chain.Link];
        double[] constants = Array.ConvertAll(parts, part => part.IsUniform ? engine.Bound.Evaluate(part) : 0);
        entries = LargeArrays.Uninitialized<ChainEntry>(capacity, pinned: false);
        Array.Fill(entries, MemoryMarshal.Cast<double, ChainEntry>(constants)[0]);
        varying = [.. Enumerable.Range(0, Parts).Where(part => !parts[part].IsUniform)];

        Domain domain = engine.Bound.Model.X[0].Space.Domain;
        var result = new Field("entry", new Space { Axes = [Parts], Domain = domain }, Lifetime.Scratch, 0);
        Store[] stores = Array.ConvertAll(varying, part => new Store(result.Planes[part], default, parts[part]));
        var stage = new Stage("entries", domain, stores, []);
        inputs = stage.Nodes().Select(node => node.Target).OfType<Plane>().ToDictionary(plane => plane, _ => new double[Batch]);
        Memory<double> PlaneOf(Plane plane) => plane.Field == result ? outputs.AsMemory(plane.Component * Batch, Batch) : inputs[plane];
        tape = new Tape<double>(stage, new Grid(1, 1, 1, Batch), engine.Bound.Arguments, PlaneOf);
        tape.Begin(engine.Bound.Scalars);
    }

    /// <summary>They are valid until the next reading.</summary>
    public ReadOnlySpan<ChainEntry> Read(int row, int first, int count)
    {
        if (held == (row, first, count)) return entries.AsSpan(0, count);

        held = (row, first, count);
        for (int done = 0; done < count; done += Batch)
        {
            int length = Math.Min(Batch, count - done);
            foreach ((Plane plane, double[] values) in inputs)
            {
                engine.ReadDoubles(plane, row, first + done, values.AsSpan(0, length));
            }

            tape.Run([]);
            Scatter(MemoryMarshal.Cast<ChainEntry, double>(entries.AsSpan(done, length)));
        }

        return entries.AsSpan(0, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(Span<double> fields)
    {
        foreach (int part in varying)
        {
            for (int from = part * Batch, to = part; to < fields.Length; from++, to += Parts) fields[to] = outputs[from];
        }
    }
}
