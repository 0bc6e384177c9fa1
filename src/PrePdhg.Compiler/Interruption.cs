namespace PrePdhg.Compiler;

/// <summary>
/// Lets an editor abandon planning at once. The token belongs to the thread, because the places that
/// must look at it include the arithmetic operators of expressions, which can take no further argument.
/// </summary>
internal static class Interruption
{
    [ThreadStatic]
    private static CancellationToken current;

    /// <summary>Does the work so that <see cref="Check"/> throws inside it once the token is cancelled.</summary>
    public static TResult Allow<TResult>(Func<TResult> work, CancellationToken cancellation)
    {
        CancellationToken outer = current;
        current = cancellation;
        try
        {
            return work();
        }
        finally
        {
            current = outer;
        }
    }

    public static void Check() => current.ThrowIfCancellationRequested();
}
