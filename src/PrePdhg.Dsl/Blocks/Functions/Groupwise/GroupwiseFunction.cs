using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Blocks.Functions;

/// <summary>Σ wₖ h(yₖ) over groups of entries. A derived class states h for one group, in double precision and in place.</summary>
internal abstract class GroupwiseFunction<T> : WholeFunction<T>, IConjugate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] buffer;

    protected GroupwiseFunction(FunctionData<T> data, Groups groups)
        : base(data.Epsilon)
    {
        Groups = groups;
        buffer = new double[groups.LargestSize];
        Weights = Each.Of(groups.Count, _ => 1.0);
        foreach (Argument weights in data.Atom.GroupWeights) Weigh(data, weights);
    }

    protected delegate void Change(Span<double> group, double number);

    protected delegate double Reading(Span<double> group, double number);

    protected Groups Groups { get; }

    /// <summary>One for each group.</summary>
    protected double[] Weights { get; }

    protected sealed override IConjugate<T> Conjugate => this;

    public void ProjectOnSlopes(T[] u, T[] result, double weight) => Map(ProjectOnSlopes, u, result, weight);

    public double ConjugateValue(T[] u, double weight) => Sum(ConjugateValue, u, weight);

    public double Gauge(T[] u, T[] work, double weight) =>
        Enumerable.Range(0, Groups.Count).Max(group => Gauge(Gather(u, group), weight * Weights[group]));

    protected sealed override double Value(T[] y) => Sum((group, weight) => weight > 0 ? weight * Value(group) : 0, y, 1);

    protected sealed override void Prox(T[] y, T[] result, double step) => Map(Prox, y, result, step);

    protected sealed override void ProjectOnDomain(T[] y, T[] result) => Map((group, _) => ProjectOnDomain(group), y, result, 0);

    /// <summary>For a point of its domain.</summary>
    protected abstract double Value(Span<double> y);

    /// <summary>The step may be zero.</summary>
    protected abstract void Prox(Span<double> y, double step);

    /// <summary>It leaves a point alone that is inside but for rounding.</summary>
    protected abstract void ProjectOnDomain(Span<double> y);

    /// <summary>The same for the domain of the conjugate of weight · h.</summary>
    protected abstract void ProjectOnSlopes(Span<double> u, double weight);

    /// <summary>That conjugate, at a slope in its domain.</summary>
    protected abstract double ConjugateValue(Span<double> u, double weight);

    /// <inheritdoc cref="Compiler.Model.Pieces.Dual.Gauge"/>
    protected abstract double Gauge(Span<double> u, double weight);

    /// <summary>A part of this kind for each group, with its weight.</summary>
    protected IEnumerable<ConicPart> PartsOf(ConicKind kind, double weight) =>
        Enumerable.Range(0, Groups.Count).Select(group => new ConicPart(kind, [.. Groups[group]], weight * Weights[group]));

    /// <summary>The sum over the groups, each read with a number times its weight.</summary>
    protected double Sum(Reading read, T[] y, double number)
    {
        CarefulSum sum = default;
        for (int group = 0; group < Groups.Count; group++) sum.Add(read(Gather(y, group), number * Weights[group]));
        return sum.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Map(Change change, T[] y, T[] result, double number)
    {
        for (int group = 0; group < Groups.Count; group++)
        {
            ReadOnlySpan<int> members = Groups[group];
            change(Gather(y, group), number * Weights[group]);
            for (int k = 0; k < members.Length; k++) result[members[k]] = T.CreateTruncating(buffer[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Gather(T[] y, int group)
    {
        ReadOnlySpan<int> members = Groups[group];
        for (int k = 0; k < members.Length; k++) buffer[k] = double.CreateTruncating(y[members[k]]);
        return buffer.AsSpan(0, members.Length);
    }

    private void Weigh(FunctionData<T> data, Argument argument)
    {
        ArgumentValues arguments = data.Operators.Bound.Arguments;
        double[] all = arguments.Array(argument, data.Shape).ToArray<double>(data.Count);
        for (int group = 0; group < Groups.Count; group++)
        {
            int first = Groups[group][0];
            foreach (int member in Groups[group])
            {
                if (all[member] == all[first]) continue;
                string places = $"{Text.Position(first, data.Shape)} and {Text.Position(member, data.Shape)}";
                throw arguments.Error(argument, $"differs between {places}, which are in one group of {data.Atom.Node.Name}");
            }

            Weights[group] *= all[first];
        }
    }
}
