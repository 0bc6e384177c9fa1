namespace PrePdhg.Engines.Fused;

/// <summary>Sizes a pass to the caches of a typical core.</summary>
internal static class Caches
{
    private const double Private = 768 << 10;
    private const double SharedPerCore = 4 << 20;

    /// <summary>How many iterations to run in one pass, if each keeps this many bytes in use.</summary>
    public static int Depth(double bytes)
    {
        int near = (int)Math.Min(Private / bytes, 16), far = (int)Math.Clamp(SharedPerCore / bytes, 1, 8);

        // Each pass waits for main memory once, which costs a shallow one more than overflowing the private cache does.
        return near >= 6 ? near : far;
    }
}
