using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Fft;

namespace PrePdhg.Numerics.Spectral.Gridding;

/// <summary>
/// One axis of a grid that is at least twice as fine as the spectrum, and the taps by which each sample is interpolated on it. The kernel
/// is the exponential of a semicircle, after Barnett, Magland and af Klinteberg.
/// </summary>
internal sealed class GriddingAxis<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Each further tap gains about a digit, and eight fill whole vectors.</summary>
    public const int FullWidth = 8;

    private const double Sharpness = 2.3 * FullWidth;
    private const int QuadraturePoints = 256;

    /// <param name="length">That of the image.</param>
    /// <param name="frequencies">In cycles over that length, in the order in which they will be used.</param>
    /// <param name="isInnermost">The last axis always has all its taps.</param>
    public GriddingAxis(int length, double[] frequencies, bool isInnermost)
    {
        Length = length;
        Width = length == 1 && !isInnermost ? 1 : FullWidth;
        Fine = Width == 1 ? 1 : FineLengthOf(length);
        Offset = (Fine / 2) - (length / 2);
        First = new int[frequencies.Length];
        Taps = new T[checked(frequencies.Length * Width)];
        for (int sample = 0; sample < frequencies.Length; sample++)
        {
            double place = (Math.IEEERemainder(frequencies[sample], length) * Fine / length) + (Fine / 2);
            int first = (int)Math.Ceiling(place - (Width / 2.0));
            First[sample] = (first + Fine) % Fine;
            for (int tap = 0; tap < Width; tap++) Taps[(sample * Width) + tap] = T.CreateTruncating(Kernel(place - first - tap));
        }

        double ToUnitary(int index) => Math.Sqrt((double)Fine / length) / Transform((double)(index - (length / 2)) / Fine);
        Gains = [.. Enumerable.Range(0, length).Select(index => T.CreateTruncating(ToUnitary(index)))];
    }

    public int Length { get; }

    public int Fine { get; }

    public int Width { get; }

    /// <summary>Where the image starts on the fine grid.</summary>
    public int Offset { get; }

    /// <summary>The place of each sample's first tap. Later ones wrap around.</summary>
    public int[] First { get; }

    public T[] Taps { get; }

    /// <summary>For each entry of the image, what makes up for the kernel's damping.</summary>
    public T[] Gains { get; }

    // Rows that are a high power of two apart fight for the same cache sets.
    public static int FineLengthOf(int length)
    {
        int fine = 2 * Math.Max(length, FullWidth);
        while (fine % 128 == 0 || Radices.Of(fine).Exists(Radices.IsGeneric)) fine = checked(fine + 2);
        return fine;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOf(int sample, int tap) => First[sample] + tap is var place && place < Fine ? place : place - Fine;

    private double Kernel(double distance) =>
        Width == 1 ? 1 : Math.Exp(Sharpness * (Math.Sqrt(Math.Max(1 - (4 * distance * distance / (Width * Width)), 0)) - 1));

    // The kernel all but vanishes at its ends, so the midpoint rule is exact to many more digits than it is.
    private double Transform(double frequency)
    {
        if (Width == 1) return 1;

        double step = Width / 2.0 / QuadraturePoints;
        double sum = 0;
        for (double distance = step / 2; distance < Width / 2.0; distance += step)
        {
            sum += Kernel(distance) * double.CosPi(2 * frequency * distance);
        }

        return 2 * step * sum;
    }
}
