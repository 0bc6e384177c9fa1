using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks;

/// <summary>A member that returns an inner solver.</summary>
internal abstract class InnerBlock(string name) : Definition("Inner", name)
{
    public static InnerChoice ChoiceOf(Node node, Storage storage) => ((InnerBlock)node.Definition).Read(node, storage);

    protected static Expr RoundsOf(Node node, Storage storage) => storage.Number(node[0], "rounds", "inner count", Rule.Positive);

    protected abstract InnerChoice Read(Node node, Storage storage);
}

internal sealed class ExactInner() : InnerBlock("Exact")
{
    protected override InnerChoice Read(Node node, Storage storage) => new(InnerKind.Exact, 1);
}

internal sealed class SweepsInner() : InnerBlock("Sweeps")
{
    public override ArgumentRole RoleOf(int parameter) => ArgumentRole.SweepCount;

    protected override InnerChoice Read(Node node, Storage storage) =>
        InnerChoice.Sweeps(node[0].Integer, storage.Number(node[0], "sweeps", "count of sweeps", Rule.Positive));
}

internal sealed class ProximalGradientInner() : InnerBlock("ProximalGradient")
{
    protected override InnerChoice Read(Node node, Storage storage) => new(InnerKind.ProximalGradient, RoundsOf(node, storage));
}

internal sealed class FistaInner() : InnerBlock("Fista")
{
    protected override InnerChoice Read(Node node, Storage storage) => new(InnerKind.Fista, RoundsOf(node, storage));
}

internal sealed class InnerUntil() : InnerBlock("Until")
{
    protected override InnerChoice Read(Node node, Storage storage) =>
        ChoiceOf(node[0], storage) with { Tolerance = storage.Number(node[1], "tolerance", "inner tolerance", Rule.Positive) };
}
