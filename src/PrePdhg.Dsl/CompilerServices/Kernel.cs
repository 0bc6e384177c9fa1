using System.ComponentModel;
using System.Numerics;
using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code: the compiled loops of one declaration.</summary>
/// <typeparam name="T">The precision.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Kernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal int Version => ContractVersion;

    /// <summary>The version of the contract between loops and library under which the loops were generated.</summary>
    protected virtual int ContractVersion => LoopContract.Unversioned;

    /// <summary>Binds a problem's data to the loops.</summary>
    public Solver<T> Bind(Problem problem) => new(Arguments.Given(problem), this);

    internal Declaration Declare(Problem problem) => new(problem.Node, RepeatedTerms());

    internal Compiled? Find(Declaration declaration, string method) => Find(declaration.Signature, method);

    internal LoopBody<T> BodyOf(int body, Tier tier) =>
        tier switch { Tier.Edge => Edge(body), Tier.Interior => Interior(body), _ => WideInterior(body) };

    /// <summary>The signatures of the terms whose number only the run time knows.</summary>
    protected virtual string[] RepeatedTerms() => [];

    /// <summary>What was compiled for a structure and method, or null.</summary>
    protected abstract Compiled? Find(string signature, string method);

    /// <summary>A loop with its edge masks, in vectors of the usual width.</summary>
    protected abstract LoopBody<T> Edge(int body);

    /// <summary>A loop for where all its masks fit, in vectors of the usual width.</summary>
    protected abstract LoopBody<T> Interior(int body);

    /// <summary>A loop for where all its masks fit, in 512-bit vectors.</summary>
    protected abstract LoopBody<T> WideInterior(int body);
}

/// <summary>
/// For generated code: runs a loop over the cells from <paramref name="start"/> to <paramref name="stop"/>, in whole vectors.
/// </summary>
/// <typeparam name="T">The precision.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void LoopBody<T>(in Rows<T> rows, nuint start, nuint stop)
    where T : unmanaged, IFloatingPointIeee754<T>;
