using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.CompilerServices;

namespace PrePdhg.Blocks.Functions;

/// <summary>Lets the interpreter call a pointwise function's formulas, in double precision.</summary>
internal abstract class PointwiseCode
{
    /// <summary>The type that has the formulas.</summary>
    public abstract Type Function { get; }

    /// <summary>Calls the named method on a batch. All arrays must be whole vectors long.</summary>
    public abstract void Call(string method, double[][] operands, double[] results, int count);
}

internal sealed class PointwiseCode<TFunction> : PointwiseCode
    where TFunction : IPointwiseFunction
{
    public override Type Function => typeof(TFunction);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Call(string method, double[][] operands, double[] results, int count)
    {
        for (int at = 0; at < count; at += Vector<double>.Count)
        {
            var first = new Lanes<double>(new Vector<double>(operands[0], at));
            var second = new Lanes<double>(new Vector<double>(operands[1], at));
            Lanes<double> result = method switch
            {
                nameof(TFunction.Value) => TFunction.Value(first, second),
                nameof(TFunction.Prox) => TFunction.Prox(first, second, new Lanes<double>(new Vector<double>(operands[2], at))),
                _ => TFunction.Conjugate(first, second),
            };
            result.Vector.CopyTo(results, at);
        }
    }
}
