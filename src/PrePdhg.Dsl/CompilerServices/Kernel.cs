using System.ComponentModel;
using System.Numerics;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code: the compiled loops of one declaration.</summary>
/// <typeparam name="T">The precision.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Kernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Binds a problem's data to the loops.</summary>
    public Solver<T> Bind(Problem problem) => new(Arguments.Given(problem), this);

    internal Compiled? Find(Declaration declaration, MethodShape method) => Find(declaration.Signature, method.Signature);

    internal LoopBody<T> BodyOf(int body, Tier tier) => tier switch { Tier.Edge => Edge(body), Tier.Interior => Interior(body), _ => WideInterior(body) };

    /// <summary>What was compiled for a structure and method, or null.</summary>
    protected abstract Compiled? Find(string signature, string method);

    /// <summary>A loop with its edge masks, in vectors of the usual width.</summary>
    protected abstract LoopBody<T> Edge(int body);

    /// <summary>A loop for where all its masks fit, in vectors of the usual width.</summary>
    protected abstract LoopBody<T> Interior(int body);

    /// <summary>A loop for where all its masks fit, in 512-bit vectors.</summary>
    protected abstract LoopBody<T> WideInterior(int body);
}

/// <summary>For generated code: runs a loop over the cells from <paramref name="start"/> to <paramref name="stop"/>, in whole vectors.</summary>
/// <typeparam name="T">The precision.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void LoopBody<T>(in Rows<T> rows, nuint start, nuint stop)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>For generated code: ties the loops of a plan to their compiled bodies.</summary>
/// <param name="fingerprint">Identifies the plan.</param>
/// <param name="bodies">For each loop of the plan, the number of its body.</param>
/// <param name="names">What the source calls the declaration's arguments, as <c>place=name</c> separated by semicolons.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Compiled(int fingerprint, int[] bodies, string names)
{
    internal int Fingerprint { get; } = fingerprint;

    internal int[] Bodies { get; } = bodies;

    internal string Names { get; } = names;
}
