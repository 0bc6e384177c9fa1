using System.Numerics;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Binding;

/// <summary>
/// The run-time half of a <see cref="WholeOperatorBlock"/>. It derives from the definition, and the block's factory names it.
/// </summary>
internal interface IOperatorHalf
{
    /// <summary>
    /// The shape that it gives, or that its adjoint does, without the parts of complex numbers.
    /// It refuses an input that does not fit, naming both shapes.
    /// </summary>
    int[] OutputShape(OperatorData data);

    /// <summary>The trailing axes that it acts along, if it leaves the others apart. The data need have no shape.</summary>
    int? AxesOf(OperatorData data) => null;

    /// <summary>About how many numbers the operator will keep, so that a problem can be refused before they are allocated.</summary>
    double LikelyEntries(OperatorData data) => 0;

    /// <summary>The operator itself, even where its adjoint is used.</summary>
    FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>;
}

/// <summary>One use of such an operator, with the data of a solver and the shape that it is applied to.</summary>
internal sealed record OperatorData(Opaque Opaque, ArgumentValues Arguments, int[] Input)
{
    public IOperatorHalf Half => (IOperatorHalf)Opaque.Block;

    public Node Node => Opaque.Node;

    /// <summary>The shape of <see cref="Opaque.Like"/>.</summary>
    public int[]? Like { get; init; }

    /// <summary>For complex values: the same use on their real parts, which is the shape that the user knows.</summary>
    public OperatorData OfOnePart => this with { Input = Input[1..], Like = Like?[1..] };

    public TPayload Payload<TPayload>(int argument) => Arguments.Payload<TPayload>(Node[argument]);

    /// <summary>The output of a transform along this many trailing axes, which is its input's shape.</summary>
    public int[] AlongAxes(int dimensions) => dimensions is >= 1 and <= 3 && dimensions <= Input.Length
        ? Input
        : throw new ArgumentException(
            $"{Node.Name} is to act along {dimensions} axes of an array of shape {Text.Of(Input)}; it takes 1 to 3, and no more than there are.");

    /// <summary>The axis of the input that an argument names, where −1 is the last.</summary>
    public int AxisOf(int argument) => Axis(Payload<int>(argument));

    /// <summary>The same for a number.</summary>
    public int Axis(int axis) => axis >= -Input.Length && axis < Input.Length
        ? (axis + Input.Length) % Input.Length
        : throw new ArgumentException($"{Node.Name} is to act along axis {axis}, which an array of shape {Text.Of(Input)} does not have.");

    /// <summary>The shape that the operator itself takes, even where its adjoint is used.</summary>
    public int[] Takes => Opaque.Transposed ? Half.OutputShape(this) : Input;

    /// <summary>The shape that it gives, likewise.</summary>
    public int[] Gives => Opaque.Transposed ? Input : Half.OutputShape(this);

    /// <summary>The output of an operator that adds so many entries to each trailing axis, and whose adjoint removes them.</summary>
    public int[] Grown(params long[] growth) =>
        Resized(growth.Length, (axis, length) => length + (Opaque.Transposed ? -growth[axis] : growth[axis]));

    /// <summary>The same for a margin of one width on both sides of this many axes.</summary>
    public int[] Widened(int dimensions, long width) => Grown([.. AlongAxes(dimensions)[^dimensions..].Select(_ => 2 * width)]);

    /// <summary>The input's shape with new lengths for this many trailing axes, each given its number among those and its length.</summary>
    public int[] Resized(int dimensions, Func<int, long, long> resize)
    {
        long[] lengths = [.. AlongAxes(dimensions)[^dimensions..].Select((length, axis) => resize(axis, length))];
        if (lengths.All(length => length is >= 1 and <= int.MaxValue))
        {
            return [.. Input[..^dimensions], .. lengths.Select(length => (int)length)];
        }

        throw new ArgumentException(
            $"{Node.Name} would turn an array of shape {Text.Of(Input)} into one whose last axes are [{string.Join(", ", lengths)}].");
    }

    /// <summary>The output of an operator between two fixed shapes. <paramref name="role"/> names it in a refusal.</summary>
    public int[] Between(int[] takes, int[] gives, string? role = null)
    {
        if (Opaque.Transposed) (takes, gives) = (gives, takes);
        if (gives.Length == 0 || gives.Min() < 1) throw new ArgumentException($"{Node.Name} has an empty output.");
        if (Shapes.Match(takes, Input)) return gives;
        throw Arguments.Error(
            new Argument(Node[0], role ?? $"operator {Node.Name}", Rule.Finite),
            $"takes {Shapes.Count(takes)} entries, but gets an array of shape {Text.Of(Input)} with {Shapes.Count(Input)}{StackAdvice(takes)}");
    }

    private string StackAdvice(int[] takes) => Input.Length > 1 && Shapes.Count(Input.AsSpan(1)) == Shapes.Count(takes) && Opaque.Block is MatrixBlock
        ? ". For a stack of scans, write Projection(geometry); for the lines along one axis, MatrixAlong"
        : "";
}
