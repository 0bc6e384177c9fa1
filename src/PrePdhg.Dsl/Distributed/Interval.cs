namespace PrePdhg.Distributed;

/// <summary>The slices from <paramref name="Start"/> up to <paramref name="Stop"/>.</summary>
internal readonly record struct Interval(int Start, int Stop)
{
    public int Length => Math.Max(Stop - Start, 0);

    public bool Contains(int slice) => slice >= Start && slice < Stop;

    public Interval Overlap(Interval other) => new(Math.Max(Start, other.Start), Math.Min(Stop, other.Stop));
}
