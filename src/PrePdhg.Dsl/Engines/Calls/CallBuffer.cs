using System.Numerics;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Engines.Calls;

/// <summary>
/// Names the array that holds a copy of a call's input or output. Plain calls keep nothing in theirs, so they share them.
/// </summary>
/// <param name="Length">Its entries.</param>
/// <param name="Owner">The call, if no other may use it.</param>
/// <param name="IsSecond">Whether the call needs another of this length.</param>
internal readonly record struct CallBuffer(long Length, Call? Owner, bool IsSecond)
{
    /// <summary>None for a side that can use the engine's own plane.</summary>
    public static (CallBuffer? Input, CallBuffer? Output) Of<T>(Engine<T> engine, Call call)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (call.Operation.TakesRows) return (null, null);
        bool isPlain = call.Operation.IsPlain;
        bool IsOneArray(Field[] fields) => isPlain && fields is [{ Planes: [var only] }] && engine.IsFlat(only);
        CallBuffer For(Field[] fields) =>
            new(fields.Sum(field => (long)engine.Bound.SizeOf(field.Space)), isPlain ? null : call, IsSecond: false);

        CallBuffer? input = IsOneArray(call.Inputs) ? null : For(call.Inputs);
        if (call.Operation.WorksInPlace && call.Inputs.SequenceEqual(call.Outputs)) return (input, input);
        if (IsOneArray(call.Outputs) && !call.Inputs.Contains(call.Outputs[0])) return (input, null);

        CallBuffer output = For(call.Outputs);
        return (input, output with { IsSecond = output == input });
    }
}
