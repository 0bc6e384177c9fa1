using System.Numerics;

namespace PrePdhg.Tests.Blocks;

/// <summary>An array with grid operators written as plain loops. Axes are counted from the end, the last being 1.</summary>
internal sealed record Cells(int[] Shape, double[] Entries)
{
    public static Cells operator +(Cells a, Cells b) => a with { Entries = Numbers.Plus(a.Entries, 1, b.Entries) };

    public static Cells operator *(double factor, Cells a) => a with { Entries = Numbers.Times(factor, a.Entries) };

    public static int Count(int[] shape) => shape.Aggregate(1, (product, length) => product * length);

    public static Cells Stack(params Cells[] parts) => new([parts.Length, .. parts[0].Shape], [.. parts.SelectMany(part => part.Entries)]);

    public Cells Part(int index) => new(Shape[1..], [.. Entries.Chunk(Entries.Length / Shape[0]).ElementAt(index)]);

    public Cells Each(Func<int, double> entry) => this with { Entries = [.. Enumerable.Range(0, Entries.Length).Select(entry)] };

    public Cells Weigh(double[] weights) => Each(i => weights[i % weights.Length] * Entries[i]);

    /// <summary>Σ weight · x[i + offset] along the trailing axes; without wrapping, zero where a tap leaves the grid.</summary>
    public Cells Taps(bool wraps, params (int[] Offset, double Weight)[] taps) => Each(i =>
        taps.All(tap => Moved(i, tap.Offset, wraps) >= 0) ? taps.Sum(tap => tap.Weight * Entries[Moved(i, tap.Offset, wraps)]) : 0);

    public Cells Difference(int axis, double spacing = 1, bool wraps = false) =>
        Taps(wraps, (Along(axis, 1), 1 / spacing), (Along(axis, 0), -1 / spacing));

    public Cells Gradient(bool wraps, params double[] spacing) =>
        spacing.Length == 1
            ? Difference(1, spacing[0], wraps)
            : Stack([.. spacing.Select((step, k) => Difference(spacing.Length - k, step, wraps))]);

    public Cells Divergence(bool wraps, params double[] spacing) =>
        spacing.Length == 1
            ? Outflow(1, spacing[0], wraps)
            : spacing.Select((step, k) => Part(k).Outflow(spacing.Length - k, step, wraps)).Aggregate((a, b) => a + b);

    public Cells Laplacian(int rank) => Each(i => Enumerable.Range(1, rank)
        .SelectMany(axis => new[] { Moved(i, Along(axis, 1), false), Moved(i, Along(axis, -1), false) })
        .Sum(neighbour => neighbour < 0 ? 0 : Entries[neighbour] - Entries[i]));

    public Cells Convolve(double[] kernel, params int[] lengths) =>
        Taps(true, [.. kernel.Select(
            (weight, tap) => (lengths.Select(
                (length, k) => (length / 2) - (tap / Count(lengths[(k + 1)..]) % length)).ToArray(), weight))]);

    /// <summary>
    /// Resizes one axis. Each new place takes the entry that <paramref name="source"/> names for it and the old length, or zero.
    /// </summary>
    public Cells Resized(int axis, Func<int, int> length, Func<int, int, int?> source)
    {
        int old = Shape[^axis], stride = Count(Shape[(Shape.Length - axis + 1)..]);
        int[] shape = [.. Shape];
        shape[^axis] = length(old);
        double At(int i) => source(i / stride % shape[^axis], old) is { } place
            ? Entries[(((i / stride / shape[^axis] * old) + place) * stride) + (i % stride)]
            : 0;
        return new(shape, [.. Enumerable.Range(0, Count(shape)).Select(At)]);
    }

    public Cells Padded(int axis, int before, int after, EdgeRule edges) => Resized(axis, old => old + before + after, (place, old) =>
    {
        int index = place - before;
        while (edges != EdgeRule.Zero && (index < 0 || index >= old))
        {
            index = edges == EdgeRule.Periodic ? index - (Math.Sign(index) * old) : index < 0 ? -1 - index : (2 * old) - 1 - index;
        }

        return index >= 0 && index < old ? index : null;
    });

    /// <summary>With an axis and the last in each other's place.</summary>
    public Cells Swapped(int axis)
    {
        if (axis == 1) return this;
        (int outer, int middle, int last) = (Shape[^axis], Count(Shape[^(axis - 1)..^1]), Shape[^1]);
        int Source(int i) => (i / (outer * middle * last) * outer * middle * last)
            + (((i % outer * middle) + (i / outer % middle)) * last) + (i / (outer * middle) % last);
        return Each(i => Entries[Source(i)]) with { Shape = [.. Shape[..^axis], last, .. Shape[^(axis - 1)..^1], outer] };
    }

    public Cells Cropped(int axis, int before, int after) => Resized(axis, old => old - before - after, (place, _) => place + before);

    public Cells Thinned(int axis, int factor) => Resized(axis, old => (old + factor - 1) / factor, (place, _) => place * factor);

    /// <summary>Pads, convolves, and crops what the wrapping has reached.</summary>
    public Cells Convolve(EdgeRule edges, double[] kernel, params int[] lengths)
    {
        IEnumerable<int> axes = Enumerable.Range(1, lengths.Length);
        Cells padded = edges == EdgeRule.Unknown
            ? this
            : axes.Aggregate(this, (x, axis) => x.Padded(axis, (lengths[^axis] - 1) / 2, lengths[^axis] / 2, edges));
        return axes.Aggregate(padded.Convolve(kernel, lengths), (x, axis) => x.Cropped(axis, (lengths[^axis] - 1) / 2, lengths[^axis] / 2));
    }

    public Cells Multiply(double[] matrix) =>
        new([matrix.Length / Entries.Length], [.. matrix.Chunk(Entries.Length).Select(row => Numbers.Dot(row, Entries))]);

    public Cells MultiplyAlong(int axis, double[] matrix) => Enumerable.Range(0, Shape[^axis])
        .Select(k => Resized(axis, old => matrix.Length / old, (_, _) => k))
        .Select((copies, k) =>
            copies.Each(i =>
                copies.Entries[i] * matrix[(i / Count(Shape[(Shape.Length - axis + 1)..]) % copies.Shape[^axis] * Shape[^axis]) + k]))
        .Aggregate((a, b) => a + b);

    /// <summary>Changes the complex numbers whose parts lie along the first axis.</summary>
    public Cells ChangeComplex(int[] shape, Func<Complex[], Complex[]> change)
    {
        Complex[] changed = change([.. Part(0).Entries.Zip(Part(1).Entries, (real, imaginary) => new Complex(real, imaginary))]);
        return new([2, .. shape], [.. changed.Select(z => z.Real), .. changed.Select(z => z.Imaginary)]);
    }

    public Cells Fourier(int rank, bool isCentred) => Enumerable.Range(1, rank).Aggregate(this, (x, axis) => x.ChangeComplex(Shape[1..], z =>
    {
        int n = Shape[^axis], stride = Count(Shape[(Shape.Length - axis + 1)..]), origin = isCentred ? n / 2 : 0;
        Complex Term(int i, int k, int j) =>
            z[i + ((j - k) * stride)] * Complex.FromPolarCoordinates(1 / Math.Sqrt(n), -Math.Tau * ((k - origin) * (j - origin) % n) / n);
        return [.. z.Select((_, i) => Enumerable.Range(0, n).Aggregate(Complex.Zero, (sum, j) => sum + Term(i, i / stride % n, j)))];
    }));

    private static int[] Along(int axis, int distance) => [distance, .. new int[axis - 1]];

    // What flows out through the far side, less what comes in through the near one. Nothing crosses a closed edge.
    private Cells Outflow(int axis, double spacing, bool wraps) => Each(i =>
        ((Moved(i, Along(axis, 1), wraps) < 0 ? 0 : Entries[i]) - (Moved(i, Along(axis, -1), wraps) is >= 0 and var before
            ? Entries[before]
            : 0)) / spacing);

    private int Moved(int index, int[] offset, bool wraps)
    {
        for (int axis = 1, stride = 1; axis <= offset.Length; stride *= Shape[^axis++])
        {
            int length = Shape[^axis], from = index / stride % length, to = from + offset[^axis];
            if (!wraps && (to < 0 || to >= length)) return -1;
            index += ((((to % length) + length) % length) - from) * stride;
        }

        return index;
    }
}
