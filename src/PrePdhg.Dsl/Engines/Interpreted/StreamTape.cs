using System.Numerics;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Interpreted;

/// <summary>Evaluates a loop of one stage on the rows that its generated body would get. It has no masks and no scalars.</summary>
internal sealed class StreamTape<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Expr[] nodes;
    private readonly T[][] results;
    private readonly T[][][] operands;
    private readonly int[] sources;
    private readonly (int Stream, T[] Values)[] stores;

    public StreamTape(Loop loop)
    {
        Stage stage = loop.Placements[0].Stage;
        int StreamOf(Plane plane, Offset offset) => loop.Streams.IndexOf(loop.StreamOf(plane, offset));
        nodes = [.. stage.Nodes()];
        Dictionary<Expr, T[]> slots = nodes.ToDictionary(node => node, _ => new T[Tape<T>.MaxBatch]);
        results = Array.ConvertAll(nodes, node => slots[node]);
        operands = Array.ConvertAll(nodes, node => Array.ConvertAll(node.Operands, operand => slots[operand]));
        sources = Array.ConvertAll(nodes, node => node.Target is Plane plane ? StreamOf(plane, node.Offset) : -1);
        stores = Array.ConvertAll(stage.Stores, store => (StreamOf(store.Plane, store.Offset), slots[store.Value]));
    }

    public void Run(in Rows<T> rows, nuint start, nuint stop)
    {
        for (int first = (int)start; first < (int)stop; first += Tape<T>.MaxBatch)
        {
            int end = Math.Min(first + Tape<T>.MaxBatch, (int)stop);
            for (int n = 0; n < nodes.Length; n++)
            {
                if (sources[n] >= 0) MemoryMarshal.CreateSpan(ref rows[sources[n]], end)[first..].CopyTo(results[n]);
                else Batch<T>.Apply(nodes[n].Op, operands[n], results[n], end - first);
            }

            foreach ((int stream, T[] values) in stores)
            {
                values.AsSpan(0, end - first).CopyTo(MemoryMarshal.CreateSpan(ref rows[stream], end)[first..]);
            }
        }
    }
}
