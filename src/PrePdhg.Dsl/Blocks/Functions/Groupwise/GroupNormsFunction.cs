using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Blocks.Functions;

internal sealed class GroupNormsFunction<T> : GroupwiseFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public GroupNormsFunction(FunctionData<T> data)
        : base(data, Groups.Labelled(LabelsOf(data)))
    {
        if (data.Atom.Node.Arguments is [_, var weights]) Weigh(data, new Argument(weights, "weights of GroupNorms", Rule.NonNegative));
        Typical = new Typical(0, Sums.Norm<double>(Weights) / Math.Sqrt(data.Count), 0);
    }

    public override Typical Typical { get; }

    public override IEnumerable<ConicPart> ConicParts(double weight) => PartsOf(ConicKind.Norm, weight);

    protected override double Value(Span<double> y) => Sums.Norm<double>(y);

    protected override void Prox(Span<double> y, double step) => TensorPrimitives.Multiply(y, 1 - Shrinkage(y, step), y);

    protected override void ProjectOnDomain(Span<double> y)
    {
    }

    protected override void ProjectOnSlopes(Span<double> u, double weight) => TensorPrimitives.Multiply(u, Shrinkage(u, weight), u);

    protected override double ConjugateValue(Span<double> u, double weight) => 0;

    protected override double Gauge(Span<double> u, double weight) =>
        Sums.Norm<double>(u) is var length && IsRounding(length - weight, weight) ? 0 : length / weight;

    private static double Shrinkage(Span<double> y, double radius) =>
        Sums.Norm<double>(y) is var length && length > radius ? radius / length : 1;

    private static int[] LabelsOf(FunctionData<T> data)
    {
        ArgumentValues arguments = data.Operators.Bound.Arguments;
        var argument = new Argument(data.Atom.Node[0], "groups of GroupNorms", Rule.NonNegative);
        int[] labels = arguments.Payload<int[]>(argument.Node);
        if (labels.Length != data.Count)
        {
            throw arguments.Error(argument, $"has {labels.Length} entries, but it applies to an array of shape {Text.Of(data.Shape)}");
        }

        return Array.FindIndex(labels, label => label < 0) is >= 0 and var place
            ? throw arguments.Error(argument, $"has {labels[place]} at [{place}]; groups are numbered from 0")
            : labels;
    }

    private void Weigh(FunctionData<T> data, Argument argument)
    {
        ArgumentValues arguments = data.Operators.Bound.Arguments;
        arguments.Keep(argument);
        DataArray weights = arguments.Array(argument);
        int[] labels = LabelsOf(data);
        if (weights.Lengths.Length > 0 && weights.Count != labels.Max() + 1L)
        {
            throw arguments.Error(argument, $"has {weights.Count} entries; it needs one for each of the groups 0 to {labels.Max()}");
        }

        for (int group = 0; group < Groups.Count; group++) Weights[group] *= weights[labels[Groups[group][0]] % weights.Count];
    }
}

internal sealed class GroupNormsHalf : GroupNormsBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new GroupNormsFunction<T>(data);
}
