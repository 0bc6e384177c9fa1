using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Binding;

/// <summary>Builds whole-array operators from linear expressions and their data. Each matrix or transform is set up once.</summary>
internal sealed class OperatorBinder<T>(BoundModel bound, Func<Team> team)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dictionary<string, FlatOperator<T>> leaves = [];
    private readonly Dictionary<LinearMap, FlatOperator<T>> maps = [];
    private readonly Dictionary<(Stencil Stencil, string Input), FlatOperator<T>> acrossSlabs = [];

    /// <summary>
    /// Whether a user's operator is tested when it is bound. Every solver has a binder in double precision, so that one does it.
    /// </summary>
    public bool TestsAdjoints { get; init; } = typeof(T) == typeof(double);

    /// <summary>Whether matrices are left unpacked, which serves plain products only.</summary>
    public bool IsForOneProduct { get; init; }

    /// <summary>The memory of the matrices, transforms, weights and stencils bound so far.</summary>
    public double Bytes => leaves.Values.Concat(acrossSlabs.Values).Sum(leaf => leaf.Bytes);

    public Team Team => team();

    /// <summary>The map on its own variables, laid end to end.</summary>
    public FlatOperator<T> Of(LinearMap map) => maps.TryGetValue(map, out FlatOperator<T>? known)
        ? known
        : maps[map] = Of(map.Expression, map.Variables, bound.Rules, map.IsLocal);

    /// <summary>The map on these variables, laid end to end.</summary>
    public FlatOperator<T> Of(LinearMap map, int[] variables) => map.Variables.SequenceEqual(variables)
        ? Of(map)
        : Of(map.Expression, variables, bound.Rules, map.IsLocal);

    /// <summary>Drops what it built from a map's stencils and weights, whose numbers have changed.</summary>
    public void Drop(LinearMap map)
    {
        maps.Remove(map);
        foreach (Weighted weighted in map.Expression.Parts.OfType<Weighted>())
        {
            leaves.Remove(weighted.Weights.Node.Id + Text.Of(bound.Rules.Of(weighted)));
        }
    }

    /// <summary>An expression in a single unknown of this shape.</summary>
    public FlatOperator<T> Of(Linear linear, int[] shape)
    {
        var rules = new ShapeRules(bound.Arguments, [shape]);
        rules.Of(linear);
        return Of(linear, [0], rules, isFused: false);
    }

    private FlatOperator<T> Of(Linear linear, int[] variables, ShapeRules rules, bool isFused)
    {
        if (linear is Unknown unknown)
        {
            int Size(int j) => Shapes.Size(rules.VariableShape(j));
            int[] own = rules.VariableShape(unknown.Index);
            return new SliceOperator<T>(
                variables.Length == 1 ? own : [variables.Sum(Size)], own, variables.TakeWhile(j => j != unknown.Index).Sum(Size));
        }

        FlatOperator<T> OfInput(int index) => Of(linear.Inputs[index], variables, rules, isFused);
        if (linear is Summed) return new SumOperator<T>(OfInput(0), OfInput(1), rules.Of(linear));
        int[] input = rules.Of(linear.Input);
        FlatOperator<T> last = linear switch
        {
            Scaled scaled => new DiagonalOperator<T>(input, [T.CreateTruncating(bound.Evaluate(scaled.Factor))]),
            Weighted { Weights: var weights } =>
                Leaf(weights.Node, input, () => DiagonalOperator<T>.Of(input, bound.Arguments.Array(weights, input))),
            Stenciled stenciled => StencilOf(stenciled.Stencil, input, rules.Of(linear), isFused),
            Stacked stacked => Leaf($"{stacked.Node.Id} on {stacked.Variable}", () => Concatenate(stacked)),
            _ => Oriented(rules.DataOf((Opaque)linear)),
        };
        return linear.Input is Unknown && variables.Length == 1 ? last : ChainOperator<T>.Sharing(OfInput(0), last);
    }

    // The halos of slabs are deep enough for the stencils that are fused, and know of no others.
    private FlatOperator<T> StencilOf(Stencil stencil, int[] input, int[] output, bool isFused)
    {
        var plain = new StencilOperator<T>(stencil, input, output, bound.Evaluate);
        if (isFused || !bound.Decomposition.Cuts(stencil.Rank)) return plain;

        (Stencil, string) key = (stencil, Text.Of(input));
        if (acrossSlabs.TryGetValue(key, out FlatOperator<T>? known)) return known;
        return acrossSlabs[key] = bound.Decomposition.Across(stencil, plain, bound.Evaluate);
    }

    private FlatOperator<T> Leaf(Node node, int[] input, Func<FlatOperator<T>> make) => Leaf(node.Id + Text.Of(input), make);

    private FlatOperator<T> Leaf(string key, Func<FlatOperator<T>> make) =>
        leaves.TryGetValue(key, out FlatOperator<T>? known) ? known : leaves[key] = make();

    private ConcatenatedOperator<T> Concatenate(Stacked stacked)
    {
        Repetition terms = bound.Arguments.Declaration.Repetitions[stacked.Repetition];
        Linear part = stacked.Member.Restrict(stacked.Variable)!;
        var members = new FlatOperator<T>[terms.Count];
        double bytes = 0;
        for (int k = 0; k < members.Length; k++)
        {
            StopScope.Poll();
            if (terms.IsAsBefore(stacked.Written, k))
            {
                members[k] = members[k - 1];
                continue;
            }

            BoundModel own = bound.OfMember(stacked, k);
            var binder = new OperatorBinder<T>(own, team) { TestsAdjoints = TestsAdjoints };
            members[k] = own.Arguments.Blaming(stacked.Written, () => binder.Of(part, [stacked.Variable], own.Rules, isFused: true));
            bytes += binder.Bytes;
        }

        return new ConcatenatedOperator<T>(members, bound.Rules.LayoutOf(stacked), bytes);
    }

    private FlatOperator<T> Oriented(OperatorData data)
    {
        FlatOperator<T> Create() => data.Opaque switch
        {
            { Block.IsComplex: true } => data.Half.Create(data.OfOnePart, this),
            { Block.IsFlat: true, Space.IsComplex: true } => new PartwiseOperator<T>(data.Half.Create(data.OfOnePart, this)),
            _ => data.Half.Create(data, this),
        };

        string beside = data.Like is null ? "" : $"{data.Opaque.Side}{Text.Of(data.Like)}";
        FlatOperator<T> leaf = Leaf(data.Node.Id + Text.Of(data.Input) + beside, Create);
        return data.Opaque.Transposed ? leaf.Transposed() : leaf;
    }
}
