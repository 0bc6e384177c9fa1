using PrePdhg.Threading;

namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>
/// An orthogonal transform of every line of a set. A task reads a group of lines before it writes them, so it may run in place.
/// </summary>
internal abstract unsafe class OrthogonalPass<T>(LineSet lines, int groupSize, ThreadScratch<T> scratch)
    : LinePass<T>(lines.Groups(groupSize), (long)groupSize * lines.Samples.Count, scratch)
    where T : unmanaged
{
    protected LineSet Lines { get; } = lines;

    protected T* Input { get; private set; }

    protected T* Output { get; private set; }

    protected bool IsInverse { get; private set; }

    /// <summary>Runs passes in order. The first must cover the whole array, as the others work in place on the output.</summary>
    public static void Forward(ReadOnlySpan<OrthogonalPass<T>> passes, T[] input, T[] output, Team team)
    {
        for (int i = 0; i < passes.Length; i++) passes[i].Run(i == 0 ? input : output, output, inverse: false, team);
    }

    /// <summary>Undoes passes. The last must cover the whole array, unless the input is the output.</summary>
    public static void Inverse(ReadOnlySpan<OrthogonalPass<T>> passes, T[] input, T[] output, Team team)
    {
        for (int i = 1; i <= passes.Length; i++) passes[^i].Run(i == 1 ? input : output, output, inverse: true, team);
    }

    protected void Run(T[] input, T[] output, bool inverse, Team team)
    {
        fixed (T* source = input, target = output)
        {
            Input = source;
            Output = target;
            IsInverse = inverse;
            RunTasks(team);
        }
    }
}
