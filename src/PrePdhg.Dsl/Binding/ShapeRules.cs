using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Binding;

/// <summary>The shape that a linear expression has, given those of the variables. Shapes that do not fit are refused with both named.</summary>
internal sealed class ShapeRules(ArgumentValues arguments, int[][] variables)
{
    public static Argument MatrixOf(Opaque opaque) => new(opaque.Node[0], "matrix", Rule.Finite);

    public static Argument KernelOf(Opaque opaque) => new(opaque.Node[0], "kernel of Convolution", Rule.Finite);

    public int[] VariableShape(int index) => variables[index];

    public int[] Of(Linear linear) => linear switch
    {
        Unknown unknown => variables[unknown.Index],
        Summed => Sum(Of(linear.Inputs[0]), Of(linear.Inputs[1])),
        Weighted weighted => Weigh(weighted, Of(linear.Input)),
        Stenciled stenciled => Apply(stenciled.Stencil, Of(linear.Input)),
        Opaque opaque => Apply(opaque, Of(linear.Input)),
        _ => Of(linear.Input),
    };

    /// <summary>How many trailing axes a transform acts along.</summary>
    public int Dimensions(Opaque opaque) => opaque.Node.Kind switch
    {
        "Convolution" => arguments.Lengths(opaque.Node[0]).Length,
        "Dct" => arguments.Payload<int>(opaque.Node[0]),
        _ => arguments.Payload<int>(opaque.Node[2]),
    };

    private static int[] Sum(int[] left, int[] right) => Shapes.Match(left, right)
        ? left.Length >= right.Length ? left : right
        : throw new ArgumentException($"Two operators are added or stacked, but their outputs have shapes {Text.Of(left)} and {Text.Of(right)}. In place of a Stack of unlike shapes, give each operator a term of its own.");

    private static int[] Apply(Stencil stencil, int[] input)
    {
        if (input.AsSpan().StartsWith(stencil.InputAxes) && input.Length >= stencil.InputAxes.Length + stencil.Rank)
        {
            return [.. stencil.OutputAxes, .. input.AsSpan(stencil.InputAxes.Length)];
        }

        string first = stencil.InputAxes.Length == 0 ? "" : $"a first axis of length {stencil.InputAxes[0]} and then ";
        throw new ArgumentException($"The operator {stencil.Name} needs {first}at least {stencil.Rank} grid axes, but gets an array of shape {Text.Of(input)}.");
    }

    private int[] Weigh(Weighted weighted, int[] input)
    {
        arguments.RequireFill(weighted.Weights, input);
        return input;
    }

    private int[] Apply(Opaque opaque, int[] input)
    {
        if (opaque.Node.Kind is "Convolution" or "Dct" or "Wavelet")
        {
            int dimensions = Dimensions(opaque);
            return dimensions is >= 1 and <= 3 && dimensions <= input.Length
                ? input
                : throw new ArgumentException($"{opaque.Node.Kind} is to act along {dimensions} axes of an array of shape {Text.Of(input)}; it takes 1 to 3, and no more than there are.");
        }

        (int[] takes, int[] gives) = opaque.Node.Kind switch
        {
            "Sample" => ([arguments.Payload<int>(opaque.Node[1])], [arguments.Payload<int[]>(opaque.Node[0]).Length]),
            "MatrixFree" when arguments.Payload<IMatrixFreeOperator>(opaque.Node[0]) is var map => (Shapes.Of(map.InputLengths), Shapes.Of(map.OutputLengths)),
            _ => MatrixShape(opaque),
        };
        if (opaque.Transposed) (takes, gives) = (gives, takes);
        if (gives.Length == 0 || gives.Min() < 1) throw new ArgumentException($"{opaque.Node.Kind} has an empty output.");
        return Shapes.Match(takes, input)
            ? gives
            : throw arguments.Error(
                new Argument(opaque.Node[0], opaque.Node.Kind == "Matrix" ? "matrix" : $"operator {opaque.Node.Kind}", Rule.Finite),
                $"takes {Shapes.Count(takes)} entries, but gets an array of shape {Text.Of(input)} with {Shapes.Count(input)}");
    }

    private (int[] Takes, int[] Gives) MatrixShape(Opaque opaque) => arguments.Payload<object>(opaque.Node[0]) switch
    {
        SparseMatrix sparse => ([sparse.Columns], [sparse.Rows]),
        DataArray { Lengths: [var rows, var columns] } => ([columns], [rows]),
        var other => throw arguments.Error(MatrixOf(opaque), $"has shape {Text.Of(((DataArray)other).Lengths)}; it must have two axes"),
    };
}
