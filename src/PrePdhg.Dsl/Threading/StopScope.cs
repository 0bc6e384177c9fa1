namespace PrePdhg.Threading;

/// <summary>
/// Lets long stretches of work on this thread be abandoned, without a token in every signature. Disposing ends its scope.
/// </summary>
internal readonly ref struct StopScope
{
    [ThreadStatic]
    private static (Action? Check, bool IsShared) current;

    private readonly (Action?, bool) outer;

    private StopScope(Action? check, bool isShared)
    {
        outer = current;
        current = (check, isShared);
    }

    /// <summary>Has each poll run <paramref name="check"/>, which throws to abandon the work.</summary>
    /// <param name="check">The check.</param>
    /// <param name="isShared">Whether it asks the other ranks, so that only <see cref="PollTogether"/> may run it.</param>
    public static StopScope By(Action check, bool isShared = false) => new(check, isShared);

    /// <summary>Shields work that must not be left half done.</summary>
    public static StopScope Never() => new(null, isShared: false);

    /// <summary>Call it only where an exception leaves nothing half built that is used again.</summary>
    public static void Poll()
    {
        if (!current.IsShared) current.Check?.Invoke();
    }

    /// <summary>The same for a shared check, at a place that all ranks pass equally often.</summary>
    public static void PollTogether()
    {
        if (current.IsShared) current.Check!();
    }

    public void Dispose() => current = outer;
}
