using System.Runtime.InteropServices;

namespace PrePdhg.Storing;

/// <summary>
/// The numbers that a solve carries from one step to the next, in a row. A class lists its own once, and that list either
/// writes them or reads them back.
/// </summary>
internal sealed class SolveState
{
    private readonly List<double> numbers = [];
    private readonly List<(int Place, double[] Values)> frozenArrays = [];
    private readonly double[]? stored;

    /// <summary>One that writes.</summary>
    public SolveState()
    {
    }

    /// <summary>One that reads.</summary>
    public SolveState(double[] stored) => this.stored = stored;

    public bool Reads => stored is not null;

    /// <summary>Whether it serves several ranks, whose numbers must all be the same.</summary>
    public bool IsShared { get; init; }

    /// <summary>The numbers written or read so far.</summary>
    public int Length { get; private set; }

    public double[] ToArray()
    {
        var all = new List<double>(Length);
        int done = 0;
        foreach ((int place, double[] values) in frozenArrays)
        {
            all.AddRange(CollectionsMarshal.AsSpan(numbers)[done..place]);
            all.AddRange(values);
            done = place;
        }

        return [.. all, .. numbers[done..]];
    }

    /// <summary>It writes the value and gives it back, or gives what was written in its place.</summary>
    public double Pass(double value)
    {
        Note(ref value);
        return value;
    }

    public int Pass(int value) => (int)Pass((double)value);

    public bool Pass(bool value) => Pass(value ? 1 : 0) == 1;

    public void Note(ref double value) => Note(new Span<double>(ref value));

    public void Note(ref int value) => value = Pass(value);

    public void Note(ref bool value) => value = Pass(value);

    public void Note(Span<int> values)
    {
        foreach (ref int value in values) Note(ref value);
    }

    public void Note(Span<double> values)
    {
        if (Reads)
        {
            Take(values.Length).CopyTo(values);
            return;
        }

        numbers.AddRange(values);
        Length += values.Length;
    }

    /// <summary>
    /// An array over the entries of a point, which may be missing. It must never change again, since it is not copied.
    /// Ranks hold only parts of one, so they resume without it.
    /// </summary>
    public double[]? PassFrozen(double[]? values)
    {
        int length = Pass(IsShared ? -1 : values?.Length ?? -1);
        if (length < 0) return Reads ? null : values;
        if (Reads)
        {
            ReadOnlySpan<double> read = Take(length);
            return IsShared ? null : read.ToArray();
        }

        frozenArrays.Add((numbers.Count, values!));
        Length += length;
        return values;
    }

    /// <summary>The numbers of a part that the solve which writes or the one which reads may lack.</summary>
    public void Section(Action<SolveState>? persist)
    {
        int place = numbers.Count;
        int length = Pass(0);
        int start = Length;
        if (!Reads || length > 0) persist?.Invoke(this);

        if (Reads) Length = start + length;
        else numbers[place] = Length - start;
    }

    private ReadOnlySpan<double> Take(int count)
    {
        if (count > stored!.Length - Length) throw new InvalidDataException("its state is cut short");
        Length += count;
        return stored.AsSpan(Length - count, count);
    }
}
