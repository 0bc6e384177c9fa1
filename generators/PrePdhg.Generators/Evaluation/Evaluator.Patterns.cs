using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

// Patterns. Each answers yes, no, or null if only the run time knows, and declares its variables.
internal sealed partial class Evaluator
{
    /// <summary>Whether a value is of a type, if that is known.</summary>
    public bool? IsInstance(Value value, ITypeSymbol type) => (value, Resolve(type)) switch
    {
        (KnownValue { Constant: null }, _) => false,
        (HiddenValue, _) => null,
        (_, { SpecialType: SpecialType.System_Object }) => true,
        (ObjectValue known, var wanted) => Symbols.IsInstance(known.Type, wanted),
        (BlockValue { Node: var node }, INamedTypeSymbol { TypeKind: TypeKind.Class } wanted) =>
            DslTypes.IsOurs(wanted) && (wanted.Name == node.Definition.Result || (wanted.Name == "Variable" && node.IsVariable)),
        (KnownValue or TupleValue or Holder, var wanted) when DslTypes.IsBlock(wanted) && wanted.IsReferenceType => false,
        _ => null,
    };

    private static bool? TruthOf(Value? value) => (value as KnownValue)?.Constant as bool?;

    /// <summary>Whether a pattern gives one answer for one value, however that value's contents change.</summary>
    private static bool IsPlain(IOperation pattern) =>
        pattern is not (IRecursivePatternOperation { ChildOperations.Count: > 0 } or IListPatternOperation)
            && pattern.ChildOperations.All(IsPlain);

    private Value Test(IIsPatternOperation test)
    {
        Value value = Evaluate(test.Value);
        if (Match(test.Pattern, value) is { } matches) return new KnownValue(matches);
        return new HiddenValue(test.Syntax) { Identity = IsPlain(test.Pattern) ? (IdentityOf(value), test) : new object() };
    }

    private Value Test(IIsTypeOperation test) => IsInstance(
        Evaluate(test.ValueOperand), test.ValueOperand.Type, test.TypeOperand) is { } fits
        ? new KnownValue(fits)
        : new HiddenValue(test.Syntax);

    private bool? IsInstance(Value value, ITypeSymbol? declared, ITypeSymbol? wanted)
    {
        bool isNullable = declared?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;
        ITypeSymbol? inner = isNullable ? ((INamedTypeSymbol)declared!).TypeArguments[0] : declared;
        if (wanted is not null && !SymbolEqualityComparer.Default.Equals(inner, wanted)) return IsInstance(value, wanted);
        return declared is { IsValueType: true } && !isNullable ? true : !Constants.AreEqual(value, KnownValue.Null);
    }

    private bool? Match(IPatternOperation pattern, Value value)
    {
        ISymbol? variable = (pattern as IDeclarationPatternOperation)?.DeclaredSymbol
            ?? (pattern as IRecursivePatternOperation)?.DeclaredSymbol
            ?? (pattern as IListPatternOperation)?.DeclaredSymbol;
        if (variable is not null) Declare(variable, value);

        return pattern switch
        {
            IDiscardPatternOperation or IDeclarationPatternOperation { MatchesNull: true } => true,
            IConstantPatternOperation constant => Constants.AreEqual(Evaluate(constant.Value), value),
            IRelationalPatternOperation relation => TruthOf(Constants.Fold(relation.OperatorKind, value, Evaluate(relation.Value))),
            INegatedPatternOperation not => !Match(not.Pattern, value),
            IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both =>
                Match(both.LeftPattern, value) & Match(both.RightPattern, value),
            IBinaryPatternOperation either => Match(either.LeftPattern, value) | Match(either.RightPattern, value),
            IDeclarationPatternOperation or ITypePatternOperation => IsInstance(value, pattern.InputType, pattern.NarrowedType),
            IRecursivePatternOperation recursive => MatchParts(recursive, value),
            IListPatternOperation list => MatchItems(list, value),
            _ => null,
        };
    }

    private bool? MatchParts(IRecursivePatternOperation pattern, Value value)
    {
        bool? matches = IsInstance(value, pattern.InputType, pattern.NarrowedType);
        if (matches == false) return false;

        // The parts of a value that may be of another type are not known.
        if (matches is null && value is not HiddenValue) value = Lose(value, pattern.Syntax);
        if (pattern.DeconstructionSubpatterns is { Length: > 0 } positional)
        {
            Value[] parts = Deconstruct(value, positional.Length, pattern.Syntax);
            for (int i = 0; i < parts.Length; i++) matches &= Match(positional[i], parts[i]);
        }

        foreach (IPropertySubpatternOperation part in pattern.PropertySubpatterns)
        {
            Value member = part.Member is IMemberReferenceOperation reference
                ? Inspect(value, reference.Member, part.Syntax)
                : new HiddenValue(part.Syntax) { IsBroken = true };
            matches &= Match(part.Pattern, member);
        }

        return matches;
    }

    private bool? MatchItems(IListPatternOperation pattern, Value value)
    {
        if (value is KnownValue { Constant: null }) return false;

        int slice = pattern.Patterns.TakeWhile(part => part is not ISlicePatternOperation).Count();
        var list = value as ListValue;
        int surplus = (list?.Cells.Count ?? 0) - pattern.Patterns.Length;
        bool hasSlice = slice < pattern.Patterns.Length;
        bool? matches = list is { IsCounted: true } ? surplus == 0 || (hasSlice && surplus >= -1) : null;
        if (matches == false) return false;

        bool isKnown = matches == true;
        for (int i = 0; i < pattern.Patterns.Length; i++)
        {
            IPatternOperation? part = i == slice ? ((ISlicePatternOperation)pattern.Patterns[i]).Pattern : pattern.Patterns[i];
            if (part is null) continue;

            Value item = !isKnown ? Lose(value, part.Syntax)
                : i == slice ? Slice(list!, i, surplus + 1, isView: pattern.InputType.IsRefLikeType)
                : list!.Cells[i < slice ? i : i + surplus].Read();
            matches &= Match(part, item);
        }

        return matches;
    }

    /// <summary>A hidden value that may be anything inside this one.</summary>
    private HiddenValue Lose(Value whole, SyntaxNode use)
    {
        exposure.Expose(whole);
        return whole is HiddenValue hidden ? hidden.Another() with { Label = null } : new HiddenValue(use);
    }
}
