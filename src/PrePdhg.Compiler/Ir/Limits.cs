namespace PrePdhg.Compiler.Ir;

/// <summary>What <see cref="Op.Epsilon"/> and <see cref="Op.Tiny"/> stand for in each precision.</summary>
internal static class Limits
{
    public const double DoubleEpsilon = 1.1102230246251565e-16;
    public const double DoubleTiny = 1e-290;
    public const double SingleEpsilon = 5.9604644775390625e-8;
    public const double SingleTiny = 1e-36;
}
