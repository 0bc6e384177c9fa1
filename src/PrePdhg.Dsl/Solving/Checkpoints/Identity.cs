using System.Globalization;
using System.Numerics;
using PrePdhg.Blocks;
using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines;
using PrePdhg.Engines.Fused;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Solving.Checkpoints;

/// <summary>What tells a checkpoint's problem, and the exact state of its solve, from any other.</summary>
/// <param name="Structure">The declaration's blocks.</param>
/// <param name="Data">The digest of its data, in either precision.</param>
/// <param name="Plan">Everything else that decides the iterates' bits or the meaning of the state.</param>
internal sealed record Identity(string Structure, string Data, string Plan)
{
    /// <summary>Raise it when a state changes its items, or an algorithm its decisions.</summary>
    private const int StateVersion = 7;

    /// <param name="problem">The problem.</param>
    /// <param name="options">Those of the solve.</param>
    /// <param name="beginsOutsideEngine">Whether it begins outside the engine.</param>
    public static Identity Of<T>(BoundProblem<T> problem, SolveOptions options, bool beginsOutsideEngine)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Digest data = problem.DigestOfData() + UserCode.DigestOf(problem.Declaration, problem.Bound);
        Node? method = problem.Declaration.Method;
        Scheme first = problem.Schemes[0];
        bool isSameOnSlabs = first == problem.Plan.Schemes[0] && first is not SpectralScheme;
        bool runsAsOneProcess = problem.Bound.Decomposition.HoldsWholeArrays || isSameOnSlabs;
        object?[] plan =
        [
            StateVersion,
            LoopContract.Version,
            typeof(Identity).Assembly.GetName().Version,
            problem.Plan.Schedule.Fingerprint,
            data.Exact,
            typeof(T).Name,
            problem.Engine is FusedEngine<T> fused ? fused.Lanes : 0,
            Vector<T>.Count,
            options.Average,
            beginsOutsideEngine,
            runsAsOneProcess ? MethodShape.DefinitionOf(method).Name : "slabs",
            .. method?.Arguments.Select(argument => argument.Payload as double? ?? (object?)argument.Text) ?? [],
        ];

        string planText = string.Join(' ', plan.Select(part => Convert.ToString(part, CultureInfo.InvariantCulture)));
        return new Identity(problem.Declaration.Signature, data.Rounded.ToString("x16", CultureInfo.InvariantCulture), planText);
    }
}
