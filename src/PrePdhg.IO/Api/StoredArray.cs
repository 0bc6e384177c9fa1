using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.IO.Files;

namespace PrePdhg.IO;

/// <summary>
/// An array with what its file said about it. The axes of space come last, and saving puts them back in the file's order.
/// </summary>
public sealed class StoredArray
{
    internal StoredArray(NumericArray array) => Array = array;

    /// <summary>The values, or the real parts of complex ones. A colour image is [3, rows, columns].</summary>
    public Tensor<double> Values => field ??= Tensor.Create(Array.Values, NativeLengths);

    /// <summary>Whether the file holds complex numbers.</summary>
    public bool IsComplex => Array.Imaginary is not null;

    /// <summary>One kind for each axis of <see cref="Values"/>.</summary>
    public IReadOnlyList<AxisKind> Axes => [.. Array.Kinds];

    /// <summary>The type of the file's samples.</summary>
    public SampleFormat SampleFormat => Array.StoredAs ?? Array.Format;

    /// <summary>The distance between points along each axis of space, in their order; empty if the file gives none.</summary>
    public IReadOnlyList<double> VoxelSize => Array.Voxel?.Sizes(Array.Kinds.Contains(AxisKind.Slice)) ?? [];

    /// <summary>The unit of <see cref="VoxelSize"/> as the file names it, if it does.</summary>
    public string? Unit => Array.Voxel?.Unit;

    /// <summary>What was in doubt, and how it was read.</summary>
    public IReadOnlyList<string> Warnings => [.. Array.Warnings.Select(ArrayFile.ForProgrammers)];

    internal NumericArray Array { get; }

    private nint[] NativeLengths => [.. Array.Lengths.Select(length => (nint)length)];

    /// <summary>The values as complex numbers, in a new tensor.</summary>
    public Tensor<Complex> ToComplex() =>
        Tensor.Create([.. Array.Values.Select((real, i) => new Complex(real, Array.Imaginary?[i] ?? 0))], NativeLengths);

    /// <summary>A copy of other values, such as a solution, to be saved as this array was stored.</summary>
    /// <typeparam name="T">A real type, or <see cref="Complex"/>.</typeparam>
    /// <param name="values">With another shape, they keep only the type of the samples.</param>
    public StoredArray With<T>(Tensor<T> values)
        where T : INumberBase<T>
    {
        NumericArray other = Of(values);
        return new(other.Lengths.SequenceEqual(Array.Lengths)
            ? Array with { Values = other.Values, Imaginary = other.Imaginary, Warnings = [] }
            : other with { Format = Array.Format, IsColour = Array.IsColour && other.Lengths is [3, _, _, ..] });
    }

    internal static NumericArray Of<T>(Tensor<T> values)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(values);
        if (values.FlattenedLength == 0) throw new ArgumentException("The tensor is empty.", nameof(values));

        int[] lengths = [.. values.Lengths.ToArray().Select(length => (int)length)];
        var entries = new T[values.FlattenedLength];
        values.FlattenTo(entries);
        if (entries is Complex[] complex)
        {
            return new NumericArray(
                [.. complex.Select(z => z.Real)],
                lengths,
                SampleFormat.Double,
                IsColour: false)
            { Imaginary = [.. complex.Select(z => z.Imaginary)] };
        }

        SampleFormat format = typeof(T) == typeof(float) ? SampleFormat.Single : SampleFormat.Double;
        return new NumericArray(entries as double[] ?? [.. entries.Select(double.CreateTruncating)], lengths, format, IsColour: false);
    }
}
