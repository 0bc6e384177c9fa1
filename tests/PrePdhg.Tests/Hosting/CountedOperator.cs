namespace PrePdhg.Tests.Hosting;

/// <summary>
/// A smoothing that counts its products. It can call for a stop in the middle of one, and takes 50 ms for each after that.
/// </summary>
internal sealed class CountedOperator(int size) : IMatrixFreeOperator
{
    private readonly nint[] lengths = [size];
    private int stopAt = int.MaxValue;
    private Action stop;

    public int Products { get; private set; }

    /// <summary>The products begun since the stop was called for.</summary>
    public int Late => Products - stopAt;

    public ReadOnlySpan<nint> InputLengths => lengths;

    public ReadOnlySpan<nint> OutputLengths => lengths;

    public void After(int products, Action action)
    {
        stopAt = Products + products;
        stop = action;
    }

    public void Resume() => stopAt = int.MaxValue;

    public void Apply(ReadOnlySpan<double> x, Span<double> y)
    {
        if (++Products == stopAt) stop();
        if (Late > 0) Thread.Sleep(50);
        for (int i = 0; i < size; i++) y[i] = x[i] + (0.45 * ((i > 0 ? x[i - 1] : 0) + (i + 1 < size ? x[i + 1] : 0)));
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x) => Apply(y, x);
}
