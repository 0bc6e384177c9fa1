using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks;

/// <summary>A member that returns a metric.</summary>
internal abstract class MetricBlock(string name) : Definition("Metric", name)
{
    public static MetricChoice ChoiceOf(Node node, Space space, Storage storage) =>
        ((MetricBlock)node.Definition).Read(node, space, storage);

    protected abstract MetricChoice Read(Node node, Space space, Storage storage);
}

internal sealed class ScalarMetric() : MetricBlock("Scalar")
{
    protected override MetricChoice Read(Node node, Space space, Storage storage) => new(MetricKind.Scalar);
}

internal sealed class DiagonalMetric() : MetricBlock("Diagonal")
{
    protected override MetricChoice Read(Node node, Space space, Storage storage) => new(MetricKind.Diagonal);
}

internal sealed class IdentityMetric() : MetricBlock("Identity")
{
    protected override MetricChoice Read(Node node, Space space, Storage storage) =>
        new(MetricKind.Fixed) { Theta = Each.Repeat(1, space.Components) };
}

internal sealed class FixedMetric() : MetricBlock("Fixed")
{
    protected override MetricChoice Read(Node node, Space space, Storage storage) =>
        new(MetricKind.Fixed) { Theta = storage.Values(node[0], space, "diagonal", "diagonal of a metric", Rule.Positive) };
}

internal sealed class GramMetric() : MetricBlock("Gram")
{
    /// <summary>Whether a metric is this one by a fixed count of sweeps, with nothing added.</summary>
    public static bool IsPlainSweep(Node metric) => metric is { Definition: GramMetric, Arguments: [{ Definition: SweepsInner }] };

    protected override MetricChoice Read(Node node, Space space, Storage storage) =>
        new(MetricKind.Gram, InnerBlock.ChoiceOf(node[0], storage));
}

internal sealed class MultigridMetricBlock() : MetricBlock("Multigrid")
{
    protected override MetricChoice Read(Node node, Space space, Storage storage) =>
        throw new PlanException("Metric.Multigrid is a metric for x, and stands alone. Write .M1(Metric.Multigrid).", node);
}

/// <summary>The user's own, given by its solve.</summary>
internal sealed class SolverMetric() : MetricBlock("FromSolver")
{
    protected override MetricChoice Read(Node node, Space space, Storage storage) =>
        new(MetricKind.Own) { Own = new OwnMetric(node[0], storage) };
}

internal sealed class MetricMultiple() : MetricBlock("*")
{
    public override bool IsMultiple => true;

    protected override MetricChoice Read(Node node, Space space, Storage storage)
    {
        MetricChoice inner = ChoiceOf(node[1], space, storage);
        Expr factor = storage.Number(node[0], "factor", "factor of a metric", Rule.Positive);
        return inner with { Scale = factor * inner.Scale, Theta = inner.Theta is null ? null : factor * inner.Theta };
    }
}

internal sealed class MetricSum() : MetricBlock("+")
{
    protected override MetricChoice Read(Node node, Space space, Storage storage)
    {
        MetricChoice left = ChoiceOf(node[0], space, storage);
        MetricChoice right = ChoiceOf(node[1], space, storage);
        if (left.Kind == MetricKind.Fixed) (left, right) = (right, left);
        if (right.Kind != MetricKind.Fixed)
        {
            throw new PlanException("Only Metric.Identity and Metric.Fixed can be added to another metric.", node);
        }

        if (left.Kind == MetricKind.Own)
        {
            throw new PlanException("Nothing can be added to Metric.FromSolver. Add it inside your solver.", node);
        }

        return left with { Theta = (left.Theta ?? Each.Zeros(space)) + right.Theta! };
    }
}
