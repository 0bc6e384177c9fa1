namespace PrePdhg.Solving;

/// <summary>The time for which a solution may read its duals from the solver's memory.</summary>
internal sealed class Loan
{
    private volatile bool isOver;

    public void End() => isOver = true;

    public void Require()
    {
        if (!isOver) return;
        throw new InvalidOperationException(
            "The duals of a solution from SolveInto must be read before its solver is used again. Read them sooner, or call Solve.");
    }
}
