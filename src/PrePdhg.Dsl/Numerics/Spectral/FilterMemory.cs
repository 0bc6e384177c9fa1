namespace PrePdhg.Numerics.Spectral;

/// <summary>
/// A spectrum m that a filter keeps from call to call, so that it need not transform the same array again. The filter then gives
/// y = symbol · input + <paramref name="Share"/> · m, and m moves <paramref name="Relaxation"/> of the way to y.
/// </summary>
/// <param name="Share">A second real symbol.</param>
/// <param name="Relaxation">How far the memory follows.</param>
internal readonly record struct FilterMemory<T>(T[] Share, T Relaxation);
