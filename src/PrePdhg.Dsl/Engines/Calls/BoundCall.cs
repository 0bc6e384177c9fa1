using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Engines.Calls;

/// <summary>A call with its arrays. It works on the engine's own planes where it can, and otherwise on copies laid end to end.</summary>
internal sealed class BoundCall<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Engine<T> engine;
    private readonly Call call;
    private readonly Work work;
    private readonly T[] input;
    private readonly T[] output;
    private readonly bool copiesInput;
    private readonly bool copiesOutput;
    private readonly double[] numbers;

    /// <summary>The call's planes must have their memory.</summary>
    public BoundCall(Engine<T> engine, Call call, Work work, Func<CallBuffer, T[]> arrayOf)
    {
        this.engine = engine;
        this.call = call;
        this.work = work;
        (CallBuffer? inputCopy, CallBuffer? outputCopy) = CallBuffer.Of(engine, call);
        copiesInput = inputCopy is not null;
        copiesOutput = outputCopy is not null;
        T[] InPlace(Field[] fields) => call.Operation.TakesRows ? [] : engine.ArrayOf(fields[0].Planes[0]);
        input = copiesInput ? arrayOf(inputCopy!.Value) : InPlace(call.Inputs);
        output = copiesOutput ? arrayOf(outputCopy!.Value) : InPlace(call.Outputs);
        numbers = new double[call.Numbers.Length];
    }

    /// <summary>Unless its operation is plain, the input may be overwritten and the output still holds the last call's.</summary>
    public delegate void Work(T[] input, T[] output, double[] numbers, ReadOnlySpan<double> scalars);

    public Span<T> Output => output;

    public void Run(ReadOnlySpan<double> scalars)
    {
        for (int k = 0; k < numbers.Length; k++) numbers[k] = Uniform.Evaluate(call.Numbers[k], scalars, engine.Bound.Precision);
        if (copiesInput) engine.Transfer.Read(call.Inputs, input);
        work(input, output, numbers, scalars);
        if (copiesOutput) engine.Transfer.Write(call.Outputs, output);
    }

    /// <summary>Drops what an iterative solve would start from, so that a solve does not depend on the one before.</summary>
    public void Forget()
    {
        if (!call.Operation.IsPlain) Array.Clear(output);
    }
}
