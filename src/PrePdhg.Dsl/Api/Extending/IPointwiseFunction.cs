namespace PrePdhg;

/// <summary>
/// Your own closed convex function h of one number, for <see cref="Functions.Pointwise"/>. Each formula is written once and
/// serves every vector width and both precisions. Test it with <see cref="Checks.Prox"/>.
/// </summary>
public interface IPointwiseFunction
{
    /// <summary>h(y), and +∞ outside its domain.</summary>
    static abstract T Value<T>(T y, T parameter)
        where T : struct, ILanes<T>;

    /// <summary>argmin over p of step · h(p) + ½(p − y)². The step may be zero.</summary>
    static abstract T Prox<T>(T y, T step, T parameter)
        where T : struct, ILanes<T>;

    /// <summary>h*(u), and +∞ outside its domain. Without it a solve has no bound and stops on its residuals.</summary>
    static virtual T Conjugate<T>(T u, T parameter)
        where T : struct, ILanes<T> => double.PositiveInfinity;
}
