using System.Globalization;
using System.Text;

namespace PrePdhg.IO.Files;

/// <summary>
/// BART's pair of files: NAME.hdr lists the dimensions, and NAME.cfl has complex floats with the first dimension fastest.
/// The first three are space, and become the last axes in their order. The others, such as coils, come before those. Lengths of 1 are
/// dropped.
/// </summary>
internal static class Cfl
{
    private const int SpaceDimensions = 3;
    private const int MostDimensions = 32;

    private static readonly SampleType Part = new(SampleKind.Float, 4, IsBigEndian: false);

    /// <summary>The name without its extension, if the path means such a pair. BART's own commands leave the extension out.</summary>
    public static string? StemOf(string path) =>
        path.EndsWith(".cfl", StringComparison.OrdinalIgnoreCase) ? path[..^4]
        : !Path.Exists(path) && File.Exists(path + ".cfl") ? path
        : path.EndsWith(".hdr", StringComparison.OrdinalIgnoreCase) && File.Exists(path[..^4] + ".cfl") ? path[..^4]
        : null;

    public static NumericArray Read(string stem)
    {
        int[] dimensions = InputFile.Read(stem + ".hdr", ReadDimensions);
        return InputFile.Read(stem + ".cfl", stream => Read(stream, dimensions));
    }

    /// <summary>The header comes last, so a reader never finds a new one beside old data.</summary>
    public static void Write(string path, NumericArray array)
    {
        int[] space = array.BartSpace ?? [.. array.Lengths.TakeLast(array.Lengths.Length == 3 ? 3 : 2)];
        int points = space.Aggregate(1, (product, length) => product * length);
        int[] dimensions = [.. space, .. Enumerable.Repeat(1, SpaceDimensions - space.Length), array.Values.Length / points];
        AtomicFile.Replace(path, stream =>
        {
            using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
            for (int place = 0; place < array.Values.Length; place++)
            {
                (int item, int point) = Math.DivRem(place, points);
                (int first, int second, int third) = (point % dimensions[0], point / dimensions[0] % dimensions[1], point / dimensions[0] / dimensions[1]);
                int index = (item * points) + (((first * dimensions[1]) + second) * dimensions[2]) + third;
                writer.Write((float)array.Values[index]);
                writer.Write((float)(array.Imaginary?[index] ?? 0));
            }
        });
        AtomicFile.WriteText(path[..^4] + ".hdr", $"# Dimensions\n{string.Join(' ', dimensions)}\n");
    }

    private static int[] ReadDimensions(Stream stream)
    {
        Line line = TextLines.Read(stream)
            .SkipWhile(each => !each.Text.StartsWith("# Dimensions", StringComparison.Ordinal))
            .Skip(1)
            .FirstOrDefault();
        string[] words = line.Text?.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)
            ?? throw new InvalidDataException("a BART header needs a line '# Dimensions', and those below it");
        if (words.Length > MostDimensions) throw line.Error($"there are more than {MostDimensions} dimensions");

        int LengthOf(string word) => int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int length) && length > 0
            ? length
            : throw line.Error($"{Line.Quote(word)} is no positive whole number");
        return [.. words.Select(LengthOf), .. Enumerable.Repeat(1, Math.Max(SpaceDimensions - words.Length, 0))];
    }

    private static NumericArray Read(Stream stream, int[] dimensions)
    {
        double count = dimensions.Aggregate(1.0, (product, length) => product * length);
        if (2 * Part.Size * count != stream.Length)
        {
            throw new InvalidDataException($"its header promises {2 * Part.Size * count:F0} bytes, and there are {stream.Length}");
        }

        int[] order =
            [.. Enumerable.Range(SpaceDimensions, dimensions.Length - SpaceDimensions).Reverse(), .. Enumerable.Range(0, SpaceDimensions)];
        int[] lengths = [.. order.Select(axis => dimensions[axis]).Where(length => length > 1).DefaultIfEmpty(1)];
        double[][] parts = [Allocation.Zeros<double>(count), Allocation.Zeros<double>(count)];
        SampleStream.Fill(parts, stream, Part, dimensions, order);
        ArrayReader.RequireFinite(parts[0], lengths, "value");
        ArrayReader.RequireFinite(parts[1], lengths, "imaginary part");
        return new NumericArray(parts[0], lengths, SampleFormat.Single, IsColour: false)
        {
            Imaginary = parts[1],
            BartSpace = dimensions[..SpaceDimensions],
        };
    }
}
