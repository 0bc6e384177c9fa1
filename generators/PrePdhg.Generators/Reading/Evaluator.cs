using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;

namespace PrePdhg.Generators.Reading;

/// <summary>
/// Runs a declaration as far as it can be run without its data: blocks and constants are followed through locals, helper
/// methods and readonly members, and where a run-time condition picks between blocks, <see cref="Choices"/> picks one.
/// </summary>
internal sealed partial class Evaluator(SourceModels source, IMethodSymbol declaration, Following following, Choices choices, Places places)
{
    private Dictionary<ISymbol, Value> locals = new(SymbolEqualityComparer.Default);

    /// <summary>The problem along the current choices; none if that path throws.</summary>
    public Node? Run()
    {
        IMethodSymbol method = declaration.PartialImplementationPart ?? declaration;
        foreach (IParameterSymbol parameter in method.Parameters)
        {
            locals[parameter] = new HiddenValue(parameter.DeclaringSyntaxReferences[0].GetSyntax(), parameter.Name, "it is a parameter");
        }

        try
        {
            SyntaxNode syntax = method.DeclaringSyntaxReferences[0].GetSyntax();
            IOperation body = BodyOf(syntax) ?? throw new ReadException(Descriptors.BadMethod, declaration.Locations[0], declaration.Name, "it has no body. Give it one.");
            return AsBlock(Execute(body) ?? throw new BrokenCodeException(), syntax);
        }
        catch (ThrowingPathException)
        {
            return null;
        }
    }

    private static bool IsIntegral(ITypeSymbol? type) => type is { SpecialType: SpecialType.System_Int32 } or INamedTypeSymbol { EnumUnderlyingType.SpecialType: SpecialType.System_Int32 };

    private bool CarriesStructure(ITypeSymbol? type) => DslTypes.CarriesStructure(type is null ? null : Resolve(type), following);

    private Value Evaluate(IOperation operation)
    {
        Interruption.Check();
        if (operation.ConstantValue.HasValue) return new KnownValue(operation.ConstantValue.Value);
        return operation switch
        {
            IThrowOperation => throw new ThrowingPathException(),
            ILocalReferenceOperation local => Lookup(local.Local, local),
            IParameterReferenceOperation parameter => Lookup(parameter.Parameter, parameter),
            IConversionOperation conversion => Convert(conversion),
            IDefaultValueOperation or IObjectCreationOperation when DslTypes.Is(operation.Type, "Values") => new BlockValue(new Node(Leaf.Number)),
            IDefaultValueOperation { Type.OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } => new KnownValue(null),
            ITupleOperation tuple => Listed(tuple.Elements),
            IArrayCreationOperation { DimensionSizes: [var size] } array => array.Initializer is { } given ? Listed(given.ElementValues) : Unfilled(array, Evaluate(size)),
            ICollectionExpressionOperation collection => Collect(collection),
            IArrayElementReferenceOperation { Indices: [var index] } element => Item(element.ArrayReference, index, element),
            IPropertyReferenceOperation { Arguments: [var index], Instance: { } list } element when DslTypes.ItemOf(list.Type) is not null => Item(list, index.Value, element),
            IBinaryOperation { OperatorMethod: { } method } binary when DslTypes.IsOurs(method) => Use(method, null, [binary.LeftOperand, binary.RightOperand], binary),
            IUnaryOperation { OperatorMethod: { } method } unary when DslTypes.IsOurs(method) => Use(method, null, [unary.Operand], unary),
            IBinaryOperation binary => Fold(binary),
            IUnaryOperation unary => Constants.Fold(unary.OperatorKind, Evaluate(unary.Operand)) ?? new HiddenValue(unary.Syntax),
            IIsPatternOperation test => Match(test.Pattern, Evaluate(test.Value)) is { } matches ? new KnownValue(matches) : new HiddenValue(test.Syntax),
            IAssignmentOperation assignment => Assign(assignment),
            IIncrementOrDecrementOperation step => Step(step),
            IConditionalOperation choice => Choose(choice),
            ICoalesceOperation either => Coalesce(either.Value, either.WhenNull),
            ISwitchExpressionOperation choice => Choose(choice),
            IInvocationOperation call => Invoke(call),
            IMemberReferenceOperation member => Read(member),
            _ => Hidden(operation),
        };
    }

    private HiddenValue Hidden(IOperation operation, string? label = null, string reason = HiddenValue.Computed)
    {
        Forget(operation);
        return new HiddenValue(operation.Syntax, label, reason) { IsBroken = operation is IInvalidOperation or { Type.TypeKind: TypeKind.Error } };
    }

    private Value Lookup(ISymbol symbol, IOperation use) => shared.Contains(symbol) ? Hidden(use, symbol.Name, "a lambda or a ref local can assign it")
        : !locals.TryGetValue(symbol, out Value? value) ? Hidden(use, symbol.Name)
        : value is HiddenValue hidden ? hidden with { Label = hidden.Label ?? symbol.Name, Syntax = hidden.Syntax is ParameterSyntax ? use.Syntax : hidden.Syntax }
        : value;

    private ListValue Listed(IEnumerable<IOperation> items) => new([.. items.Select(Evaluate)]);

    private static Value Unfilled(IOperation array, Value size) => size is KnownValue { Constant: int count and >= 0 and <= MostRounds }
        ? new ListValue([.. Enumerable.Repeat(new HiddenValue(array.Syntax, Reason: "not all its entries are assigned"), count)])
        : new HiddenValue(array.Syntax);

    private Value Collect(ICollectionExpressionOperation collection)
    {
        if (DslTypes.ItemOf(collection.Type) is null) return Hidden(collection, reason: "it is a collection that can change");
        var items = new List<Value>();
        foreach (IOperation element in collection.Elements)
        {
            Value value = Evaluate(element is ISpreadOperation spread ? spread.Operand : element);
            if (element is not ISpreadOperation) items.Add(value);
            else if (value is ListValue list) items.AddRange(list.Items);
            else return Hidden(collection);
        }

        return new ListValue([.. items]);
    }

    private Value Item(IOperation list, IOperation index, IOperation use) => (Evaluate(list), Evaluate(index)) switch
    {
        (HiddenValue hidden, _) => hidden with { Identity = new() },
        _ when index.Type?.Name == "Range" => new HiddenValue(use.Syntax),
        (ListValue known, KnownValue { Constant: int at }) when at >= 0 && at < known.Items.Length => known.Items[at],
        (ListValue { Items.Length: > 0 } known, var at) when CarriesStructure(use.Type) => known.Items[Pick(at, "index", known.Items.Length)],
        _ => new HiddenValue(use.Syntax),
    };

    private Value Fold(IBinaryOperation binary)
    {
        if (binary.OperatorKind is not (BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr))
        {
            return Constants.Fold(binary.OperatorKind, Evaluate(binary.LeftOperand), Evaluate(binary.RightOperand)) ?? new HiddenValue(binary.Syntax);
        }

        // The right side may or may not run.
        return Evaluate(binary.LeftOperand) is not KnownValue { Constant: bool left } ? Hidden(binary)
            : left == (binary.OperatorKind == BinaryOperatorKind.ConditionalOr) ? new KnownValue(left)
            : Evaluate(binary.RightOperand);
    }

    private Value Convert(IConversionOperation conversion)
    {
        Value operand = Evaluate(conversion.Operand);
        if (conversion.OperatorMethod is { } method)
        {
            if (!DslTypes.IsOurs(method)) return new HiddenValue(conversion.Syntax, LabelOf(operand));
            return new BlockValue(LeafOf(method.Parameters[0].Type.SpecialType == SpecialType.System_Double ? Leaf.Number : Leaf.Array, operand, conversion.Syntax));
        }

        if (!conversion.Conversion.Exists) return new HiddenValue(conversion.Syntax, LabelOf(operand)) { IsBroken = true };

        // A number that changed its type must not go on in the arithmetic of the old one.
        bool changes = conversion.Conversion.IsNumeric || (conversion.Conversion.IsNullable && operand is KnownValue { Constant: not (null or bool) } && !conversion.Conversion.IsImplicit);
        return changes && !(IsIntegral(conversion.Type) && operand is KnownValue { Constant: int }) ? new HiddenValue(conversion.Syntax, LabelOf(operand)) : operand;
    }
}
