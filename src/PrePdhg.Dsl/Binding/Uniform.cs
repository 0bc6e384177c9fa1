using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Binding;

/// <summary>The meaning of each operation on plain numbers.</summary>
internal static class Uniform
{
    /// <summary>An expression without loads, in double precision whatever the solver's.</summary>
    public static double Evaluate(Expr node, ReadOnlySpan<double> scalars, Precision precision)
    {
        Expr[] operands = node.Operands;
        return node.Op switch
        {
            Op.Constant => node.Number,
            Op.Epsilon => precision.Epsilon,
            Op.Tiny => precision.Tiny,
            Op.Scalar => scalars[((Scalar)node.Target!).Id],
            Op.IfLess => Evaluate(
                operands[Evaluate(operands[0], scalars, precision) < Evaluate(operands[1], scalars, precision) ? 2 : 3],
                scalars,
                precision),
            _ => Apply(
                node.Op, Evaluate(operands[0], scalars, precision), operands.Length > 1 ? Evaluate(operands[1], scalars, precision) : 0),
        };
    }

    public static T Apply<T>(Op op, T a, T b)
        where T : IFloatingPointIeee754<T> => op switch
        {
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Negate => -a,
            Op.Min => T.Min(a, b),
            Op.Max => T.Max(a, b),
            Op.Abs => T.Abs(a),
            Op.Sqrt => T.Sqrt(a),
            Op.InverseSqrt => T.One / T.Sqrt(a),
            Op.Log => T.Log(a),
            Op.Exp => T.Exp(a),
            _ => throw new InvalidOperationException($"{op} is no arithmetic."),
        };
}
