namespace PrePdhg.Generators.Evaluation.Values;

/// <summary>Records which cells that exist already are read and written while some code runs.</summary>
internal sealed class Watch(Rounds rounds)
{
    private readonly int since = rounds.Tick();

    public HashSet<Cell> Reads { get; } = [];

    public HashSet<Cell> Writes { get; } = [];

    public TResult During<TResult>(Func<TResult> run) => Switched(isOn: true, run);

    public TResult Except<TResult>(Func<TResult> run) => Switched(isOn: false, run);

    public void Note(Cell cell, int birth, bool isWrite)
    {
        if (birth < since) (isWrite ? Writes : Reads).Add(cell);
    }

    private TResult Switched<TResult>(bool isOn, Func<TResult> run)
    {
        Switch(isOn);
        try
        {
            return run();
        }
        finally
        {
            Switch(!isOn);
        }
    }

    private void Switch(bool isOn)
    {
        if (isOn) rounds.Watches.Add(this);
        else rounds.Watches.Remove(this);
    }
}
