using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

/// <summary>The integer and Boolean arithmetic that tap offsets, loop bounds and helpers' flags need.</summary>
internal static class Constants
{
    public static bool IsIntegral(ITypeSymbol? type) =>
        type is { SpecialType: SpecialType.System_Int32 } or INamedTypeSymbol { EnumUnderlyingType.SpecialType: SpecialType.System_Int32 };

    /// <summary>The default of a type, where that is a constant which can matter.</summary>
    public static Value? DefaultOf(ITypeSymbol? type) => type switch
    {
        { IsReferenceType: true } or { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } => KnownValue.Null,
        { SpecialType: SpecialType.System_Boolean } => new KnownValue(false),
        _ => IsIntegral(type) ? new KnownValue(0) : null,
    };

    public static Value? Fold(BinaryOperatorKind kind, Value left, Value right) => (left, right) switch
    {
        _ when kind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals =>
            Known(AreEqual(left, right) ^ (kind == BinaryOperatorKind.NotEquals)),
        (KnownValue { Constant: int a }, KnownValue { Constant: int b }) => Known(Fold(kind, a, b)),
        (KnownValue { Constant: bool a }, KnownValue { Constant: bool b }) => Known(Fold(kind, a, b)),
        _ => null,
    };

    public static Value? Fold(UnaryOperatorKind kind, Value operand) => (kind, operand) switch
    {
        (UnaryOperatorKind.Minus, KnownValue { Constant: int number }) => new KnownValue(-number),
        (UnaryOperatorKind.Plus, KnownValue { Constant: int }) => operand,
        (UnaryOperatorKind.Hat, KnownValue { Constant: int offset }) => new FromEndValue(offset),
        (UnaryOperatorKind.Not, KnownValue { Constant: bool truth }) => new KnownValue(!truth),
        _ => null,
    };

    /// <summary>Whether two values are equal, if that is known.</summary>
    public static bool? AreEqual(Value left, Value right) => (left, right) switch
    {
        (KnownValue { Constant: null }, not (KnownValue or HiddenValue)) => false,
        (not (KnownValue or HiddenValue), KnownValue { Constant: null }) => false,
        (KnownValue { Constant: double.NaN or float.NaN }, _) => null,
        (KnownValue { Constant: var a }, KnownValue { Constant: var b }) when a is null || b is null || a.GetType() == b.GetType() =>
            Equals(a, b),
        _ => null,
    };

    private static KnownValue? Known(object? constant) => constant is null ? null : new KnownValue(constant);

    private static bool? Fold(BinaryOperatorKind kind, bool a, bool b) => kind switch
    {
        BinaryOperatorKind.And => a && b,
        BinaryOperatorKind.Or => a || b,
        BinaryOperatorKind.ExclusiveOr => a != b,
        _ => null,
    };

    private static object? Fold(BinaryOperatorKind kind, int a, int b) => kind switch
    {
        BinaryOperatorKind.Add => a + b,
        BinaryOperatorKind.Subtract => a - b,
        BinaryOperatorKind.Multiply => a * b,
        BinaryOperatorKind.Divide when b > 0 => a / b,
        BinaryOperatorKind.Remainder when b > 0 => a % b,
        BinaryOperatorKind.LeftShift => a << b,
        BinaryOperatorKind.RightShift => a >> b,
        BinaryOperatorKind.And => a & b,
        BinaryOperatorKind.Or => a | b,
        BinaryOperatorKind.ExclusiveOr => a ^ b,
        BinaryOperatorKind.LessThan => a < b,
        BinaryOperatorKind.LessThanOrEqual => a <= b,
        BinaryOperatorKind.GreaterThan => a > b,
        BinaryOperatorKind.GreaterThanOrEqual => a >= b,
        _ => null,
    };
}
