using System.Globalization;
using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Engines.Fused;

namespace PrePdhg.Driver.Checkpoints;

/// <summary>What tells a checkpoint's problem, and the exact state of its solve, from any other.</summary>
/// <param name="Structure">The declaration's blocks.</param>
/// <param name="Data">The digest of its data, in either precision.</param>
/// <param name="Plan">Everything else that decides the iterates' bits or the meaning of the state.</param>
internal sealed record Identity(string Structure, string Data, string Plan)
{
    /// <summary>Raise it when a ledger changes its items, or the driver its decisions.</summary>
    private const int LedgerVersion = 1;

    public static Identity Of<T>(BoundProblem<T> problem, SolveOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        BoundModel bound = problem.Bound;
        Digest OfField(Field field) => Digest.Of(bound.Arguments.Array((Argument)field.Source!, bound.ShapeOf(field.Space)), 0, bound.SizeOf(field.Space), 0);
        Digest data = problem.Leaves.DigestOf(bound.Model, OfField);

        IEnumerable<object?> method = problem.Method?.Arguments.Select(argument => argument.Payload as double? ?? (object?)argument.Text) ?? [];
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
            MethodShape.DefinitionOf(problem.Method).Name,
            .. method,
        ];

        string planText = string.Join(' ', plan.Select(part => Convert.ToString(part, CultureInfo.InvariantCulture)));
        return new Identity(problem.Declaration.Signature, data.Rounded.ToString("x16", CultureInfo.InvariantCulture), planText);
    }
}
