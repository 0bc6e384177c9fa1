using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Solving;

/// <summary>Reads one term's dual in the terms of the declaration. It holds the planes that it reads, and not their solver.</summary>
internal sealed class DualReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] shape;
    private readonly IDecomposition decomposition;
    private readonly PlaneReader<T>[] dual;
    private readonly PlaneReader<T>[]? weights;

    /// <param name="engine">Stores the fields.</param>
    /// <param name="dual">The dual.</param>
    /// <param name="weights">Those that were folded into it, if any.</param>
    public DualReader(Engine<T> engine, Field dual, Field? weights)
    {
        shape = engine.Bound.ShapeOf(dual.Space);
        decomposition = engine.Bound.Decomposition;
        this.dual = Array.ConvertAll(dual.Planes, engine.ReaderOf);
        this.weights = weights is null ? null : Array.ConvertAll(weights.Planes, engine.ReaderOf);
    }

    public Tensor<T> Read()
    {
        T[] values = Join(dual);
        if (weights is not null)
        {
            T[] folded = Join(weights);
            for (int k = 0; k < values.Length; k++) values[k] = T.IsZero(folded[k]) ? T.Zero : values[k] / folded[k];
        }

        return Shapes.Tensor(decomposition.WithoutHalo(values, shape), decomposition.Resized(shape, decomposition.Own.Length));
    }

    private T[] Join(PlaneReader<T>[] planes)
    {
        T[] values = LargeArrays.Uninitialized<T>(Shapes.Size(shape), pinned: false);
        int points = values.Length / planes.Length;
        for (int c = 0; c < planes.Length; c++) planes[c](values.AsSpan(c * points, points));
        return values;
    }
}
