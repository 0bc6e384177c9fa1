using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>The checked shape of a batch of row-major items.</summary>
internal sealed class LineGrid
{
    public LineGrid(int[] lengths, int batch)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(batch, 1);
        if (lengths.Length is < 1 or > 3) throw new ArgumentException("A transform has one to three axes.", nameof(lengths));
        List<int> axes = [];
        foreach (int length in lengths)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(length, 1, nameof(lengths));
            ItemSize = checked(ItemSize * length);
            if (length > 1) axes.Add(length);
        }

        Lengths = axes.Count == 0 ? [1] : axes.ToArray();
        (Batch, Size) = (batch, checked(batch * ItemSize));
    }

    /// <summary>The lengths without those of one, along which no transform does anything. One axis always remains.</summary>
    public int[] Lengths { get; }

    public int Batch { get; }

    public int ItemSize { get; } = 1;

    public int Size { get; }

    /// <summary>Guards the pointer arithmetic of the passes.</summary>
    public static void Require(Array array, int length, [CallerArgumentExpression(nameof(array))] string? name = null)
    {
        if (array.Length < length) throw new ArgumentException($"Expected at least {length} entries, but got {array.Length}.", name);
    }

    public int Stride(int axis)
    {
        int stride = 1;
        for (int later = axis + 1; later < Lengths.Length; later++) stride *= Lengths[later];
        return stride;
    }

    /// <summary>All lines along an axis, in row-major order of the other indices.</summary>
    public LineSet Lines(int axis)
    {
        int length = Lengths[axis], stride = Stride(axis);
        if (stride > 1) return new(new(length, stride), new(stride, 1), new(Size / (length * stride), length * stride), Extent.Once);
        return Lengths.Length == 1
            ? new(new(length, 1), new(Batch, length), Extent.Once, Extent.Once)
            : new(new(length, 1), new(ItemSize / length, length), new(Batch, ItemSize), Extent.Once);
    }

    /// <summary>The lines along an axis within the box of the given lengths at the origin of each item.</summary>
    public LineSet Lines(int axis, int[] box)
    {
        Extent lanes = new(Batch, ItemSize), inner = Extent.Once, outer = Extent.Once;
        for (int other = 0; other < box.Length; other++)
        {
            if (other != axis) (outer, inner, lanes) = (inner, lanes, new(box[other], Stride(other)));
        }

        return new(new(box[axis], Stride(axis)), lanes, inner, outer);
    }

    /// <summary>The lines along an axis that lie within these ranges of the later axes.</summary>
    public LineSet Lines(int axis, Range[] ranges)
    {
        (int Offset, int Length)[] box = [.. Lengths.Select((length, k) => (k > axis ? ranges[k] : ..).GetOffsetAndLength(length))];
        int origin = box.Select((side, k) => side.Offset * Stride(k)).Sum();
        return Lines(axis, Array.ConvertAll(box, side => side.Length)) with { Origin = origin };
    }
}
