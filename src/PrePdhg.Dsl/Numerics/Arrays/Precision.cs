using System.Numerics;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Arrays;

/// <summary>The constants of a working precision.</summary>
/// <param name="Epsilon">The unit roundoff.</param>
/// <param name="Tiny">A normal number whose inverse is finite too.</param>
/// <param name="Largest">The largest finite number.</param>
internal sealed record Precision(double Epsilon, double Tiny, double Largest)
{
    public static Precision Double { get; } = new(Limits.DoubleEpsilon, Limits.DoubleTiny, double.MaxValue);

    public static Precision Single { get; } = new(Limits.SingleEpsilon, Limits.SingleTiny, float.MaxValue);

    public bool IsSingle => ReferenceEquals(this, Single);

    public static Precision Of<T>()
        where T : INumberBase<T> =>
        typeof(T) == typeof(double) ? Double
            : typeof(T) == typeof(float) ? Single
            : throw new NotSupportedException($"Solvers run in double or float, not {typeof(T).Name}.");
}
