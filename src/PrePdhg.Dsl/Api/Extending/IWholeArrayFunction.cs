namespace PrePdhg;

/// <summary>
/// Your own closed convex function h of a whole array, for <see cref="Functions.WholeArray"/>. Arrays are row-major, and input
/// and output never overlap. Test it with <see cref="Checks.Prox"/>.
/// </summary>
public interface IWholeArrayFunction
{
    /// <summary>h(y), and +∞ outside its domain. Allow for rounding at the domain's edge.</summary>
    double Value(ReadOnlySpan<double> y);

    /// <summary>
    /// Writes argmin over p of step · h(p) + ½‖p − y‖² into <paramref name="result"/>. The step is positive, and may be tiny.
    /// </summary>
    void Prox(ReadOnlySpan<double> y, double step, Span<double> result);

    /// <summary>
    /// h*(u), and +∞ outside its domain. Allow for rounding at the domain's edge. Without it, which NaN stands for, a solve may have
    /// no bound and stop on its residuals.
    /// </summary>
    double Conjugate(ReadOnlySpan<double> u) => double.NaN;
}
