namespace PrePdhg.Storing;

/// <summary>
/// The numbers that a solve carries between measurements, in a row. A class lists its own once, and that list either
/// writes them or reads them back.
/// </summary>
internal sealed class SolveState
{
    private readonly List<double> numbers;
    private int next;

    /// <summary>One that writes.</summary>
    public SolveState() => numbers = [];

    /// <summary>One that reads.</summary>
    public SolveState(double[] written)
    {
        numbers = [.. written];
        Reads = true;
    }

    public bool Reads { get; }

    /// <summary>Whether it serves several ranks, whose numbers must all be the same.</summary>
    public bool IsShared { get; init; }

    public double[] ToArray() => [.. numbers];

    /// <summary>It writes the value and gives it back, or gives what was written in its place.</summary>
    public double Pass(double value)
    {
        if (Reads) return next < numbers.Count ? numbers[next++] : throw new InvalidDataException("its state is cut short");
        numbers.Add(value);
        return value;
    }

    public int Pass(int value) => (int)Pass((double)value);

    public bool Pass(bool value) => Pass(value ? 1 : 0) == 1;

    public void Note(ref double value) => value = Pass(value);

    public void Note(ref int value) => value = Pass(value);

    public void Note(ref bool value) => value = Pass(value);

    public void Note(Span<double> values)
    {
        foreach (ref double value in values) Note(ref value);
    }

    /// <summary>An array over the entries of a point, which may be missing. Ranks hold only parts of one, so they resume without it.</summary>
    public double[]? Pass(double[]? values)
    {
        int length = Pass(IsShared ? -1 : values?.Length ?? -1);
        if (length < 0) return Reads ? null : values;
        if (Reads) values = length <= numbers.Count - next ? new double[length] : throw new InvalidDataException("its state is cut short");
        Note(values);
        return IsShared ? null : values;
    }
}
