using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code: the formulas of log(1 + exp(−y)).</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct LogisticLoss : IPointwiseFunction
{
    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Value<T>(T y, T parameter)
        where T : struct, ILanes<T>
    {
        // Dividing by what was really added to 1 keeps the logarithm accurate for a small tail.
        T tail = T.Exp(-T.Abs(y)), sum = 1 + tail;
        return T.Max(-y, 0) + T.IfLess(1, sum, T.Log(sum) * tail / (sum - 1), tail);
    }

    /// <summary>The derivative.</summary>
    public static T Derivative<T>(T y, T parameter)
        where T : struct, ILanes<T> => -1 / (1 + T.Exp(y));

    /// <inheritdoc/>
    public static T Prox<T>(T y, T step, T parameter)
        where T : struct, ILanes<T>
    {
        // A negative result mirrors a positive one. The move d then solves log d + log(1 + exp(v + d)) = log step, which is
        // convex in log d, so Newton's method comes down from a start above the root at the same pace for every step.
        T side = y + (0.5 * step), v = T.IfLess(side, 0, -y - step, y), logStep = T.Log(T.Max(step, 1e-36)), room = logStep - v;
        T logMove = T.IfLess(1, room, T.Log(T.Max(room, 1)), T.Min(room, 0));
        for (int round = 0; round < 7; round++)
        {
            T move = T.Exp(logMove), p = T.Max(v + move, 0), sum = 1 + T.Exp(-p);
            logMove -= (logMove + p + T.Log(sum) - logStep) / (1 + (move / sum));
        }

        // A long move would cancel against v, so the result is then read from the equation.
        T last = T.Exp(logMove), result = T.IfLess(1, last, T.Log(T.Max((step / last) - 1, 1)), v + last);
        return T.IfLess(side, 0, -result, result);
    }
}
