namespace PrePdhg.Mpi;

/// <summary>One rank's slices.</summary>
/// <param name="Start">The first, counted from 0.</param>
/// <param name="Length">How many.</param>
public readonly record struct Slab(int Start, int Length);
