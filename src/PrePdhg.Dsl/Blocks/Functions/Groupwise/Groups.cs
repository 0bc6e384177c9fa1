using PrePdhg.Compiler.Ir;

namespace PrePdhg.Blocks.Functions;

/// <summary>The entries of an array, divided into groups.</summary>
/// <param name="starts">Where each group begins among the members, and where the last ends.</param>
/// <param name="members">The entries, group by group.</param>
internal sealed class Groups(int[] starts, int[] members)
{
    public int Count => starts.Length - 1;

    public int LargestSize { get; } = starts.Zip(starts.Skip(1), (start, end) => end - start).Max();

    public ReadOnlySpan<int> this[int group] => members.AsSpan(starts[group]..starts[group + 1]);

    public static Groups AlongFirstAxis(int entries, int size) =>
        new(EvenStarts(entries, size), Each.Of(entries, place => (place % size * (entries / size)) + (place / size)));

    public static Groups Consecutive(int entries, int size) => new(EvenStarts(entries, size), Each.Of(entries, place => place));

    /// <summary>A group for each label that occurs, in their order.</summary>
    public static Groups Labelled(int[] labels)
    {
        int[] members = [.. Enumerable.Range(0, labels.Length).OrderBy(entry => labels[entry])];
        bool Begins(int place) => place == 0 || labels[members[place]] != labels[members[place - 1]];
        return new([.. Enumerable.Range(0, labels.Length).Where(Begins), labels.Length], members);
    }

    private static int[] EvenStarts(int entries, int size) => Each.Of((entries / size) + 1, group => group * size);
}
