using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Evaluation.Framework;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

// Operators and conversions.
internal sealed partial class Evaluator
{
    // A tuple's conversion leaves its numbers as they were, so a value may still look like an int.
    private static bool IsExact(ITypeSymbol? type) =>
        type is not { SpecialType: >= SpecialType.System_UInt32 and <= SpecialType.System_Double };

    private static object IdentityOf(Value value) => value switch
    {
        HiddenValue hidden => hidden.Identity,
        KnownValue known => ValueTuple.Create(known.Constant),
        _ => new object(),
    };

    private static Value Fold(BinaryOperatorKind kind, Value left, Value right, IOperation operand, IOperation use)
    {
        bool isComparison = kind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals;
        Value? known = isComparison || IsExact(operand.Type) ? Constants.Fold(kind, left, right) : null;
        return known ?? new HiddenValue(use.Syntax) { Identity = (kind, IdentityOf(left), IdentityOf(right)) };
    }

    /// <summary>Whether an operator has code of its own. That of a record compares with null as the built-in one does.</summary>
    private bool IsCall([NotNullWhen(true)] IMethodSymbol? method) =>
        method is not null && sources.DefinitionOf(method)?.IsImplicitlyDeclared != true;

    private Value Operate(IBinaryOperation binary)
    {
        (IOperation left, IOperation right) = (binary.LeftOperand, binary.RightOperand);
        if (binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr)
        {
            // The right side may or may not run, which is only worth a choice if it can change something.
            Value condition = Evaluate(left);
            bool isWorthAChoice = types.Reach.Holders && !isSpeculating && sources.EffectsOf(right) is not { Targets: [], RunsCode: false };
            if (binary.OperatorMethod is not null || !(condition is KnownValue || isWorthAChoice)) return Skip(binary);

            bool first = Holds(condition);
            return first == (binary.OperatorKind == BinaryOperatorKind.ConditionalOr) ? new KnownValue(first) : Evaluate(right);
        }

        if (IsCall(binary.OperatorMethod)) return CallOperator(binary, binary.OperatorMethod, binary.ConstrainedToType, left, right);
        if (binary.Type?.TypeKind == TypeKind.Delegate) return Skip(binary);
        return Fold(binary.OperatorKind, Evaluate(left), Evaluate(right), left, binary);
    }

    private Value Operate(IUnaryOperation unary)
    {
        if (unary.OperatorKind != UnaryOperatorKind.Hat && IsCall(unary.OperatorMethod))
        {
            return CallOperator(unary, unary.OperatorMethod, unary.ConstrainedToType, unary.Operand);
        }

        Value operand = Evaluate(unary.Operand);
        return Constants.Fold(unary.OperatorKind, operand)
            ?? new HiddenValue(unary.Syntax) { Identity = (unary.OperatorKind, IdentityOf(operand)) };
    }

    private Value CallOperator(IOperation use, IMethodSymbol method, ITypeSymbol? owner, params IOperation[] operands) => Attempt(
        use,
        StakeOf(use, method, operands),
        () => Call(new Callee(method) { Owner = owner }, Array.ConvertAll(operands, ByValue), use.Syntax));

    private Value Convert(IConversionOperation conversion)
    {
        if (conversion.OperatorMethod is { } method) return ConvertBy(method, conversion);

        Value operand = Evaluate(conversion.Operand);
        var hidden = new HiddenValue(conversion.Syntax) { Label = operand.Label };
        if (!conversion.Conversion.Exists) return hidden with { IsBroken = true };
        if (conversion.IsTryCast && operand is not HiddenValue)
        {
            if (IsInstance(operand, conversion.Type!) is { } fits) return fits ? operand : KnownValue.Null;
            exposure.Expose(operand);
            return hidden;
        }

        // A number that changed its type must not go on in the arithmetic of the old one.
        bool castsNullable = conversion.Conversion is { IsNullable: true, IsImplicit: false }
            && operand is KnownValue { Constant: not (null or bool) };
        bool staysInteger = Constants.IsIntegral(conversion.Type) && operand is KnownValue { Constant: int };
        bool changes = (conversion.Conversion.IsNumeric || castsNullable) && !staysInteger;
        return changes ? hidden : operand;
    }

    private Value ConvertBy(IMethodSymbol method, IConversionOperation conversion)
    {
        if (DslTypes.IsOurs(method) && DslTypes.IsBlock(method.ReturnType))
        {
            Leaf kind = method.Parameters[0].Type.SpecialType == SpecialType.System_Double ? Leaf.Number : Leaf.Array;
            return new BlockValue(LeafOf(kind, Evaluate(conversion.Operand), conversion.Syntax));
        }

        if (!CollectionTypes.IsInFramework(method))
        {
            return CallOperator(conversion, method, conversion.ConstrainedToType, conversion.Operand);
        }

        Value operand = Evaluate(conversion.Operand);
        if (method.ContainingType.Name is "Span" or "ReadOnlySpan" or "Index") return operand;
        exposure.Expose(operand);
        return new HiddenValue(conversion.Syntax) { Label = operand.Label };
    }
}
