using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg;

/// <summary>Turns the arguments of DSL members into leaves, in the way the generator reads them from source.</summary>
internal static class Arguments
{
    public static T Given<T>(T? argument, [CallerArgumentExpression(nameof(argument))] string? name = null)
        where T : class => argument ?? throw new ArgumentNullException(name);

    public static Node Shape(ReadOnlySpan<nint> lengths)
    {
        if (lengths.IsEmpty) throw new ArgumentException("A variable needs at least one axis.", nameof(lengths));
        var shape = new int[lengths.Length];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            shape[axis] = lengths[axis] is >= 1 and <= int.MaxValue
                ? (int)lengths[axis]
                : throw new ArgumentException(
                    $"Axis {axis} has length {lengths[axis]}; it must be from 1 to {int.MaxValue}.", nameof(lengths));
        }

        return Node.Data(shape);
    }

    public static Node Positive(double? value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value is null || (value > 0 && double.IsFinite(value.Value))
            ? Node.Number(value)
            : throw OutOfRange(name, value.Value, "positive and finite");

    public static Node AtLeast(int least, int value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value >= least ? Node.Data(value) : throw OutOfRange(name, value, $"at least {least}");

    public static Node Indices(ReadOnlySpan<int> indices, int count, [CallerArgumentExpression(nameof(indices))] string? name = null) =>
        (count < 1 ? 0 : indices.IndexOfAnyExceptInRange(0, count - 1)) is >= 0 and var place
            ? throw new ArgumentOutOfRangeException(name, $"{name} has {indices[place]} at [{place}]; it must be from 0 to {count - 1}.")
            : Node.Data(indices.ToArray());

    /// <summary>A count, of which only whether it is one, two or more shapes the code.</summary>
    public static Node Sweeps(int count, [CallerArgumentExpression(nameof(count))] string? name = null) => count >= 1
        ? new Node(Leaf.Literal) { Text = Node.Literal(Math.Min(count, MethodShape.ManySweeps)).Text, Payload = (double)count }
        : throw OutOfRange(name, count, "at least 1");

    public static Node Choice<TEnum>(TEnum value, [CallerArgumentExpression(nameof(value))] string? name = null)
        where TEnum : struct, Enum => Enum.IsDefined(value)
            ? Node.Literal((int)(object)value)
            : throw new ArgumentOutOfRangeException(name, $"{value} is no {typeof(TEnum).Name}.");

    public static ArgumentOutOfRangeException OutOfRange(string? name, double value, string allowed) =>
        new(name, $"{name} is {Text.Of(value)}; it must be {allowed}.");
}
