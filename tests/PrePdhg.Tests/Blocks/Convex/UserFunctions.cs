namespace PrePdhg.Tests.Blocks;

/// <summary>The quantile loss max(qy, (q − 1)y).</summary>
internal readonly struct Pinball : IPointwiseFunction
{
    public static T Value<T>(T y, T parameter)
        where T : struct, ILanes<T> => T.Max(parameter * y, (parameter - 1) * y);

    public static T Prox<T>(T y, T step, T parameter)
        where T : struct, ILanes<T> => y - T.Min(T.Max(y, step * (parameter - 1)), step * parameter);

    public static T Conjugate<T>(T u, T parameter)
        where T : struct, ILanes<T> => T.IfLess(T.Max(u - parameter, parameter - 1 - u), 1e-12, 0, double.PositiveInfinity);
}

/// <summary>y²/2 − log y, without a conjugate and with the textbook prox, which cancels for negative arguments.</summary>
internal readonly struct Barrier : IPointwiseFunction
{
    public static T Value<T>(T y, T parameter)
        where T : struct, ILanes<T> => T.IfLess(0, y, (0.5 * y * y) - T.Log(y), double.PositiveInfinity);

    public static T Prox<T>(T y, T step, T parameter)
        where T : struct, ILanes<T> => (y + T.Sqrt((y * y) + (4 * step * (1 + step)))) / (2 * (1 + step));
}

/// <summary>|y|, with the mistake whose number is the parameter; none for 0.</summary>
internal readonly struct Mistaken : IPointwiseFunction
{
    public static T Value<T>(T y, T parameter)
        where T : struct, ILanes<T> => If(parameter, 1, 1.01 * T.Abs(y), T.Abs(y));

    public static T Prox<T>(T y, T step, T parameter)
        where T : struct, ILanes<T>
    {
        T threshold = If(parameter, 2, 1, step), right = y - T.Min(T.Max(y, -threshold), threshold);
        return If(parameter, 3, T.Max(right, 0), If(parameter, 4, T.IfLess(T.Abs(y), step, 0, y), If(parameter, 5, T.Sqrt(-y * y), right)));
    }

    public static T Conjugate<T>(T u, T parameter)
        where T : struct, ILanes<T> =>
        If(
            parameter,
            3,
            double.PositiveInfinity,
            If(parameter, 6, 0, T.IfLess(T.Abs(u), 1 + 1e-12, If(parameter, 7, 0.01, 0), double.PositiveInfinity)));

    private static T If<T>(T parameter, double mistake, T wrong, T right)
        where T : struct, ILanes<T> => T.IfLess(T.Abs(parameter - mistake), 0.5, wrong, right);
}

/// <summary>The distance from the nearest constant array. With a mistake, its prox goes half as far as it should.</summary>
internal sealed class Spread(bool isMistaken = false) : IWholeArrayFunction
{
    public double Value(ReadOnlySpan<double> y)
    {
        double mean = y.ToArray().Average();
        return Math.Sqrt(y.ToArray().Sum(entry => (entry - mean) * (entry - mean)));
    }

    public void Prox(ReadOnlySpan<double> y, double step, Span<double> result)
    {
        double mean = y.ToArray().Average();
        double kept = Math.Max(1 - ((isMistaken ? step / 2 : step) / Value(y)), 0);
        for (int i = 0; i < y.Length; i++) result[i] = mean + (kept * (y[i] - mean));
    }
}

/// <summary>The Euclidean norm, with its conjugate.</summary>
internal sealed class Length(double radius = 1) : IWholeArrayFunction
{
    public double Value(ReadOnlySpan<double> y) => Math.Sqrt(y.ToArray().Sum(entry => entry * entry));

    public void Prox(ReadOnlySpan<double> y, double step, Span<double> result)
    {
        double kept = Value(y) > step ? 1 - (step / Value(y)) : 0;
        for (int i = 0; i < y.Length; i++) result[i] = kept * y[i];
    }

    public double Conjugate(ReadOnlySpan<double> u) => Value(u) <= radius * (1 + 1e-14) ? 0 : double.PositiveInfinity;
}
