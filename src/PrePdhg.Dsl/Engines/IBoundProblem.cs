using PrePdhg.Binding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines.Scaling;

namespace PrePdhg.Engines;

/// <summary>A problem with its plan, and its data checked and loaded into an engine.</summary>
internal interface IBoundProblem
{
    Declaration Declaration { get; }

    Plan Plan { get; }

    /// <summary>The schemes that a solve may run, in the order in which it falls back.</summary>
    Scheme[] Schemes { get; }

    IEngine Engine { get; }

    BoundModel Bound { get; }

    ExactData Exact { get; }

    /// <summary>They are read when first asked for, which runs the engine.</summary>
    Scales Scales { get; }

    /// <summary>The memory that the shapes alone show to be needed.</summary>
    double LeastBytes { get; }

    /// <summary>The memory that is allocated so far.</summary>
    double HeldBytes { get; }

    /// <summary>That of the solver and one solution, apart from any algorithm, if no scheme runs.</summary>
    double BytesWithoutScheme { get; }

    /// <summary>What its sparse matrices add to that once they are packed for products in double precision.</summary>
    double BytesToPack { get; }

    IReadOnlyList<string> Warnings { get; }

    /// <summary>The memory of the solver and one solution, once the operators and calls are bound.</summary>
    /// <param name="first">The scheme that runs.</param>
    /// <param name="more">The routines that a solve needs beyond its usual ones.</param>
    double BytesFor(Scheme first, Routine[] more);

    /// <summary>Refuses the problem unless it has room, beside the other ranks of this machine. Ranks must ask together.</summary>
    /// <param name="bytes">Its whole need.</param>
    /// <param name="held">The part of that which is allocated already.</param>
    void RequireMemory(double bytes, double held);

    /// <summary>A total of the plan's survey of the data.</summary>
    double Surveyed(Total total);
}
