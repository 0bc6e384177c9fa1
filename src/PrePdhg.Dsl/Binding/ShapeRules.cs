using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Binding;

/// <summary>
/// The shape that a linear expression has, given those of the variables. Shapes that do not fit are refused with both named.
/// </summary>
internal sealed class ShapeRules(ArgumentValues arguments, int[][] variables)
{
    public int[] VariableShape(int index) => variables[index];

    public int[] Of(Linear linear) => linear switch
    {
        Unknown unknown => variables[unknown.Index],
        Summed => Sum(Of(linear.Inputs[0]), Of(linear.Inputs[1])),
        Weighted weighted => Weigh(weighted, Of(linear.Input)),
        Stenciled stenciled => Apply(stenciled.Stencil, Of(linear.Input), linear.Input.Space.IsComplex),
        Opaque opaque => Apply(opaque),
        _ => Of(linear.Input),
    };

    public OperatorData DataOf(Opaque opaque) => new(opaque, arguments, Of(opaque.Input)) { Like = opaque.Like is { } like ? Of(like) : null };

    private static int[] Sum(int[] left, int[] right) => Shapes.Match(left, right)
        ? left.Length >= right.Length ? left : right
        : throw new ArgumentException($"Two operators are added or stacked, but their outputs have shapes {Text.Of(left)} and {Text.Of(right)}. In place of a Stack of unlike shapes, give each operator a term of its own.");

    private static int[] Apply(Stencil stencil, int[] input, bool isComplex)
    {
        if (input.AsSpan().StartsWith(stencil.InputAxes) && input.Length >= stencil.InputAxes.Length + stencil.Rank)
        {
            return [.. stencil.OutputAxes, .. input.AsSpan(stencil.InputAxes.Length)];
        }

        int parts = isComplex ? 1 : 0;
        string first = stencil.InputAxes.Length == parts ? "" : $"a first axis of length {stencil.InputAxes[parts]} and then ";
        throw new ArgumentException($"The operator {stencil.Name} needs {first}at least {stencil.Rank} grid axes, but gets an array of shape {Text.Of(input[parts..])}.");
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
