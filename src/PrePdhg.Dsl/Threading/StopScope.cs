namespace PrePdhg.Threading;

/// <summary>Lets long stretches of work on this thread be abandoned, without a token in every signature. Disposing ends its scope.</summary>
internal readonly ref struct StopScope
{
    [ThreadStatic]
    private static Action? current;

    private readonly Action? outer;

    private StopScope(Action? check)
    {
        outer = current;
        current = check;
    }

    /// <summary>Has each poll run <paramref name="check"/>, which throws to abandon the work.</summary>
    public static StopScope By(Action check) => new(check);

    /// <summary>Shields work that must not be left half done.</summary>
    public static StopScope Never() => new(null);

    /// <summary>Call it only where an exception leaves nothing half built that is used again.</summary>
    public static void Poll() => current?.Invoke();

    public void Dispose() => current = outer;
}
