using PrePdhg.CompilerServices;

namespace PrePdhg.Blocks.Functions;

/// <summary>Lets the interpreter call a pointwise function's formulas, one number at a time.</summary>
internal abstract class PointwiseCode
{
    /// <summary>Calls the named method; the last of its operands is the parameter.</summary>
    public abstract double Call(string method, double first, double second, double third);
}

internal sealed class PointwiseCode<TFunction> : PointwiseCode
    where TFunction : IPointwiseFunction
{
    public override double Call(string method, double first, double second, double third) => (method switch
    {
        nameof(TFunction.Value) => TFunction.Value<Lanes<double>>(first, second),
        nameof(TFunction.Prox) => TFunction.Prox<Lanes<double>>(first, second, third),
        _ => TFunction.Conjugate<Lanes<double>>(first, second),
    }).Vector[0];
}
