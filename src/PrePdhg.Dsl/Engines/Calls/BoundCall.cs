using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Engines.Calls;

/// <summary>A call with its buffers: it gathers the inputs into one flat array, does its work, and spreads the output.</summary>
internal sealed class BoundCall<T>(Engine<T> engine, Call call, BoundCall<T>.Work work)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] input = new T[call.Inputs.Sum(field => engine.Bound.SizeOf(field.Space))];
    private readonly T[] output = new T[call.Outputs.Sum(field => engine.Bound.SizeOf(field.Space))];
    private readonly double[] numbers = new double[call.Numbers.Length];

    /// <summary>The input may be overwritten. The output still holds the last call's.</summary>
    public delegate void Work(T[] input, T[] output, double[] numbers, ReadOnlySpan<double> scalars);

    public void Run(ReadOnlySpan<double> scalars)
    {
        for (int k = 0; k < numbers.Length; k++) numbers[k] = Uniform.Evaluate(call.Numbers[k], scalars, engine.Bound.Precision);
        engine.Transfer.Read(call.Inputs, input);
        work(input, output, numbers, scalars);
        engine.Transfer.Write(call.Outputs, output);
    }

    /// <summary>Drops what an iterative solve would start from, so that a solve does not depend on the one before.</summary>
    public void Forget() => Array.Clear(output);
}
