using System.Collections.Concurrent;
using System.Numerics;
using PrePdhg.Blocks.Functions;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Solving;

namespace PrePdhg.Jit;

/// <summary>The loops of the structures met so far, in one precision.</summary>
internal static class CompiledKernels<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Past this many the cache starts again, and code that no solver uses is unloaded.</summary>
    private const int MostKernels = 256;

    private static readonly ConcurrentDictionary<string, Lazy<Type>> Known = new();

    public static Func<Problem, Solver<T>> FactoryFor(Problem problem)
    {
        bool isSingle = Precision.Of<T>().IsSingle;

        // Slabs cannot take stacked terms.
        Declaration declaration = SharedSolves.Current is null ? Plans.Declare(problem.Node) : new Declaration(problem.Node);
        var method = MethodShape.Of(declaration.Method);
        Type[] functions = [.. KernelSource.OwnFunctions(declaration).Select(use => ((PointwiseCode)declaration.PayloadOf(use)!).Function)];

        Type holder = HolderOf(declaration, method, isSingle);
        if (functions.Length > 0) holder = holder.MakeGenericType(Array.ConvertAll(functions, Forwarders.AsStruct));
        return holder.GetMethod(KernelSource.Factory)!.CreateDelegate<Func<Problem, Solver<T>>>();
    }

    private static Type HolderOf(Declaration declaration, MethodShape method, bool isSingle)
    {
        string key = declaration.Signature + method.Signature;
        if (Known.TryGetValue(key, out Lazy<Type>? known) && known.IsValueCreated) return known.Value;
        if (Known.Count >= MostKernels) Known.Clear();

        Type Compile() => RuntimeCompiler.Compile(() => KernelSource.Write(declaration, method, isSingle));
        try
        {
            return Known.GetOrAdd(key, _ => new Lazy<Type>(Compile)).Value;
        }
        catch
        {
            // A failure would hold the problem's data, and may not recur.
            Known.TryRemove(key, out _);
            throw;
        }
    }
}
