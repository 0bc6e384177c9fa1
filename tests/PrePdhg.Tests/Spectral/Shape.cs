namespace PrePdhg.Tests.Spectral;

/// <summary>A batch of items, written as "2 of 5x8" so that it can name a test case.</summary>
internal sealed record Shape(int Batch, int[] Lengths)
{
    private static readonly int[] AwkwardLengths =
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 14, 15, 16, 17, 25, 30, 31, 32, 33, 49, 63, 64, 65, 77, 97, 101, 128, 202, 211, 360];

    public static TheoryData<string> All => new(
    [
        .. AwkwardLengths.SelectMany(n => new[] { $"1 of {n}", $"35 of {n}", $"1 of {n}x34", $"2 of 19x{n}" }),
        "2 of 1031", "3 of 1024", "2 of 404", "1 of 1155", "1 of 1x1x1",
        "2 of 2x2x2", "3 of 4x1x6", "1 of 5x6x7", "2 of 2x30x16", "2 of 3x14x33",
        "1 of 20x17x3", "1 of 9x2x40", "1 of 16x16x16", "1 of 101x3x5", "1 of 3x103x4",
    ]);

    public int ItemSize => Lengths.Aggregate(1, (product, length) => product * length);

    public int Size => Batch * ItemSize;

    public static Shape Parse(string text)
    {
        int[] numbers = [.. text.Split([" of ", "x"], StringSplitOptions.None).Select(int.Parse)];
        return new Shape(numbers[0], numbers[1..]);
    }

    public int Stride(int axis) => Lengths.Skip(axis + 1).Aggregate(1, (product, length) => product * length);

    public int Coordinate(int index, int axis) => index / Stride(axis) % Lengths[axis];
}
