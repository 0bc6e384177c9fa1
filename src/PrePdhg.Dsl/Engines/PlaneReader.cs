namespace PrePdhg.Engines;

/// <summary>
/// Copies a plane's present values in row-major order. It keeps that plane's memory alive, and nothing else of its engine.
/// </summary>
internal delegate void PlaneReader<T>(Span<T> target);
