using System.Globalization;
using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Blocks;
using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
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
    /// <summary>Raise it when a state changes its items, or the driver its decisions.</summary>
    private const int LedgerVersion = 2;

    public static Identity Of<T>(BoundProblem<T> problem, SolveOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        BoundModel bound = problem.Bound;
        Digest? OfField(Node leaf) => bound.Model.Storage.Fields.Find(each => each.Source is Argument argument && argument.Node.Id == leaf.Id) is { } field
            ? Digest.Of(bound.Arguments.Array((Argument)field.Source!, bound.ShapeOf(field.Space)), 0, bound.SizeOf(field.Space), 0)
            : null;
        Digest data = problem.Slabs?.Data ?? problem.Leaves.DigestOf(OfField);
        data += UserCode.DigestOf(problem.Declaration, bound);

        IEnumerable<object?> method = problem.Method?.Arguments.Select(argument => argument.Payload as double? ?? (object?)argument.Text) ?? [];
        bool runsAsOneProcess = problem.Slabs is null || (problem.Schemes[0] == problem.Plan.Schemes[0] && problem.Schemes[0] is not SpectralScheme);
        object?[] plan =
        [
            LedgerVersion,
            LoopContract.Version,
            typeof(Identity).Assembly.GetName().Version,
            problem.Plan.Schedule.Fingerprint,
            data.Exact,
            typeof(T).Name,
            problem.Engine is FusedEngine<T> fused ? fused.Lanes : 0,
            Vector<T>.Count,
            options.Average,
            runsAsOneProcess ? MethodShape.DefinitionOf(problem.Method).Name : "slabs",
            .. method,
        ];

        string planText = string.Join(' ', plan.Select(part => Convert.ToString(part, CultureInfo.InvariantCulture)));
        return new Identity(problem.Declaration.Signature, data.Rounded.ToString("x16", CultureInfo.InvariantCulture), planText);
    }
}
