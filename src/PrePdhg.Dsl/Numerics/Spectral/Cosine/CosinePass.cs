using System.Numerics;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Cosine;

/// <summary>The orthonormal DCT-II along one axis, whatever the pack.</summary>
internal abstract unsafe class CosinePass<T>(LineSet lines, int groupSize, ThreadScratch<T> scratch)
    : OrthogonalPass<T>(lines, groupSize, scratch)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int GroupSize { get; } = groupSize;

    public AlignedBuffer<T> Memory => Remembered ??= new AlignedBuffer<T>((long)Lines.Groups(GroupSize) * GroupSize * Lines.Samples.Count);

    /// <summary>Null unless the pass is filtering.</summary>
    protected T* Symbol { get; private set; }

    /// <summary>The number of groups of lines after which the symbol repeats.</summary>
    protected int SymbolGroups { get; private set; }

    /// <summary>Null unless the filter uses its memory. It is laid out like the symbol.</summary>
    protected T* MemoryShare { get; private set; }

    protected T Relaxation { get; private set; }

    /// <summary>The coefficients that the filter keeps, as [group][frequency][lane].</summary>
    protected AlignedBuffer<T>? Remembered { get; private set; }

    /// <summary>One pass for each axis.</summary>
    public static CosinePass<T>[] Along(LineGrid grid)
    {
        var scratch = new ThreadScratch<T>();
        var passes = new CosinePass<T>[grid.Lengths.Length];
        for (int axis = 0; axis < passes.Length; axis++)
        {
            LineSet lines = grid.Lines(axis);
            passes[axis] = lines.Pack switch
            {
                PackKind.Wide => new CosinePass<T, WidePack<T>>(lines, scratch),
                PackKind.Vector => new CosinePass<T, VectorPack<T>>(lines, scratch),
                _ => new CosinePass<T, ScalarPack<T>>(lines, scratch),
            };
        }

        return passes;
    }

    public void Forget() => Remembered?.Clear();

    /// <summary>Transforms, multiplies by a symbol laid out as [group][frequency][lane], and transforms back.</summary>
    public void Filter(T[] input, T[] output, T[] symbol, int symbolGroups, FilterMemory<T>? memory, Team team)
    {
        if (memory is not null) Remembered = Memory;
        fixed (T* factors = symbol, share = memory?.Share)
        {
            MemoryShare = share;
            Relaxation = memory?.Relaxation ?? T.Zero;
            Symbol = factors;
            SymbolGroups = symbolGroups;
            Run(input, output, inverse: false, team);
            Symbol = null;
        }
    }
}
