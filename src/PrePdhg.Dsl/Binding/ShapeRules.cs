using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Binding;

/// <summary>
/// The shape that a linear expression has, given those of the variables. Shapes that do not fit are refused with both named.
/// </summary>
internal sealed class ShapeRules(ArgumentValues arguments, int[][] variables)
{
    private readonly Dictionary<Linear, Concatenation> layouts = [];

    public int[] VariableShape(int index) => variables[index];

    public int[] Of(Linear linear) => linear switch
    {
        Unknown unknown => variables[unknown.Index],
        Summed => Sum(Of(linear.Inputs[0]), Of(linear.Inputs[1])),
        Weighted weighted => Weigh(weighted, Of(linear.Input)),
        Stenciled stenciled => Apply(stenciled.Stencil, Of(linear.Input), linear.Input.Space.IsComplex),
        Stacked stacked => LayoutOf(stacked).Shape,
        Opaque opaque => Apply(opaque),
        _ => Of(linear.Input),
    };

    public OperatorData DataOf(Opaque opaque) =>
        new(opaque, arguments, Of(opaque.Input)) { Like = opaque.Like is { } like ? Of(like) : null };

    /// <summary>The rules for the data of one of several like terms.</summary>
    public ShapeRules With(ArgumentValues member) => new(member, variables);

    /// <summary>Where the argument of each like term lies.</summary>
    public Concatenation LayoutOf(Stacked stacked)
    {
        if (layouts.TryGetValue(stacked.Member, out Concatenation? known)) return known;

        Repetition terms = arguments.Declaration.Repetitions[stacked.Repetition];
        var shapes = new int[terms.Count][];
        for (int k = 0; k < shapes.Length; k++) shapes[k] = terms.IsAsBefore(stacked.Written, k) ? shapes[k - 1] : OfMember(stacked, k);
        return layouts[stacked.Member] = new Concatenation(shapes, stacked.Space.Axes);
    }

    private int[] OfMember(Stacked stacked, int member)
    {
        ArgumentValues own = arguments.OfMember(member);
        return own.Blaming(stacked.Written, () =>
        {
            int[] shape = With(own).Of(stacked.Member);
            if (shape.AsSpan().StartsWith(stacked.Space.Axes)) return shape;
            throw new ArgumentException($"An array of shape {Text.Of(shape)} must start with the axes {Text.Of(stacked.Space.Axes)}.");
        });
    }

    private static int[] Sum(int[] left, int[] right) => Shapes.Match(left, right)
        ? left.Length >= right.Length ? left : right
        : throw new ArgumentException(
            $"Two operators are added or stacked, but their outputs have shapes {Text.Of(left)} and {Text.Of(right)}. In place of a Stack of unlike shapes, give each operator a term of its own.");

    private static int[] Apply(Stencil stencil, int[] input, bool isComplex)
    {
        if (input.AsSpan().StartsWith(stencil.InputAxes) && input.Length >= stencil.InputAxes.Length + stencil.Rank)
        {
            return [.. stencil.OutputAxes, .. input.AsSpan(stencil.InputAxes.Length)];
        }

        int parts = isComplex ? 1 : 0;
        string first = stencil.InputAxes.Length == parts ? "" : $"a first axis of length {stencil.InputAxes[parts]} and then ";
        throw new ArgumentException(
            $"The operator {stencil.Name} needs {first}at least {stencil.Rank} grid axes, but gets an array of shape {Text.Of(input[parts..])}.");
    }

    private int[] Weigh(Weighted weighted, int[] input)
    {
        arguments.RequireFill(weighted.Weights, input);
        return input;
    }

    private int[] Apply(Opaque opaque)
    {
        OperatorData data = DataOf(opaque);
        return opaque.Space.IsComplex ? [2, .. data.Half.OutputShape(data.OfOnePart)] : data.Half.OutputShape(data);
    }
}
