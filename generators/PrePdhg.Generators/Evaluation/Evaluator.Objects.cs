using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Evaluation.Framework;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

// Making objects, and taking them apart.
internal sealed partial class Evaluator
{
    /// <summary>What the initialiser that is being read applies to.</summary>
    private Value? initialised;

    private static Value Freeze(Value value)
    {
        if (value is ObjectValue { Type.IsValueType: true } known) known.IsFrozen = true;
        return value;
    }

    private static bool IsPrimary(IMethodSymbol constructor) => Sources.SyntaxOf(constructor) is TypeDeclarationSyntax;

    private Value InstanceOf(IInstanceReferenceOperation self) =>
        (self.ReferenceKind == InstanceReferenceKind.ImplicitReceiver ? initialised : frame.Self) ?? new HiddenValue(self.Syntax);

    private Stake StakeOf(IOperation creation)
    {
        if (IsChosen(creation.Type)) return Stake.Likely;
        bool isCheap = CollectionTypes.IsInFramework(creation.Type);
        return isCheap || types.Reach.Holders || MayHold(creation.Type) ? Stake.Speculative : Stake.None;
    }

    private Value DefaultOf(ITypeSymbol type, SyntaxNode use) => Resolve(type) switch
    {
        var actual when Constants.DefaultOf(actual) is { } constant => constant,
        INamedTypeSymbol { TypeKind: TypeKind.Struct } named when sources.DefinitionOf(named) is not null =>
            Freeze(new ObjectValue(named, rounds.Now)),
        _ => new HiddenValue(use),
    };

    private Value Create(IOperation creation)
    {
        var given = creation as IObjectCreationOperation;
        if (Resolve(creation.Type!) is not INamedTypeSymbol type) return new Obstacle();

        IMethodSymbol? constructor = given is null
            ? type.InstanceConstructors.FirstOrDefault(each => each.Parameters.IsEmpty)
            : given.Constructor;
        bool isInFramework = CollectionTypes.IsInFramework(type);
        if (constructor is null || (isInFramework && !FrameworkCalls.Knows(constructor))) return new Obstacle();
        if (!isInFramework && sources.DefinitionOf(type) is null) return new Obstacle(Foreign);

        Argument[] arguments = ArgumentsOf(given?.Arguments ?? []);
        Value made = isInFramework
            ? new FrameworkCalls(this, creation.Syntax).Create(type, constructor, arguments) ?? new Obstacle()
            : Construct(new ObjectValue(type, rounds.Now), constructor, arguments, creation.Syntax);
        return Freeze(Initialise(made, given?.Initializer ?? (creation as ITypeParameterObjectCreationOperation)?.Initializer));
    }

    private ObjectValue Create(IAnonymousObjectCreationOperation creation)
    {
        var made = new ObjectValue((INamedTypeSymbol)creation.Type!, rounds.Now);
        foreach (IOperation part in creation.Initializers)
        {
            if (part is not ISimpleAssignmentOperation { Target: IMemberReferenceOperation target } assignment)
            {
                throw new BrokenCodeException();
            }

            Store(made, target.Member, Evaluate(assignment.Value), part.Syntax);
        }

        return made;
    }

    private Value Change(IWithOperation change)
    {
        Value original = Evaluate(change.Operand);
        bool isPlain = original is TupleValue || (original is ObjectValue known && !Symbols.Lineage(known.Type).Any(HasOwnCopying));
        return isPlain
            ? Freeze(Initialise(Copy(original), change.Initializer))
            : new Obstacle((original as HiddenValue)?.Reason ?? HiddenValue.Computed);
    }

    private bool HasOwnCopying(INamedTypeSymbol type) => sources.DefinitionOf(type) is { IsRecord: true } record && record.InstanceConstructors.Any(
        constructor => constructor is { IsImplicitlyDeclared: false, Parameters: [var only] }
            && SymbolEqualityComparer.Default.Equals(only.Type, record));

    private Value Copy(Value value)
    {
        if (value is TupleValue tuple) return new TupleValue([.. tuple.Items]);
        if (value is not ObjectValue original) return value;

        // A copy must not count the rounds of a loop for its original.
        bool isOld = rounds.Outlives(original.Birth);
        var copy = new ObjectValue(original.Type, isOld ? original.Birth : rounds.Now);
        foreach (KeyValuePair<string, Cell> field in original.Fields)
        {
            copy.Fields[field.Key] = new Cell(field.Value.Read(), rounds, copy.Birth);
        }

        foreach (KeyValuePair<ISymbol, Slot> captured in original.Captured) copy.Captured[captured.Key] = NewCell(captured.Value.Read());
        return copy;
    }

    private Value Initialise(Value made, IObjectOrCollectionInitializerOperation? initializer)
    {
        if (made is Obstacle || initializer is null) return made;

        Value? outer = initialised;
        try
        {
            foreach (IOperation part in initializer.Initializers)
            {
                initialised = made;
                if (!InitialisePart(made, part)) return new Obstacle();
            }

            return made;
        }
        finally
        {
            initialised = outer;
        }
    }

    // Skipping a part would not forget anything, since no variable holds the object yet.
    private bool InitialisePart(Value made, IOperation part) => part switch
    {
        IMemberInitializerOperation nested => Initialise(Evaluate(nested.InitializedMember), nested.Initializer) is not Obstacle,
        ISimpleAssignmentOperation { Target: IMemberReferenceOperation target } assignment =>
            Set(
                target,
                made,
                ArgumentsOf((target as IPropertyReferenceOperation)?.Arguments ?? []),
                Evaluate(assignment.Value)) is not Obstacle,
        IInvocationOperation add =>
            Call(CalleeOf(add.TargetMethod, add.Instance, null), ArgumentsOf(add.Arguments), add.Syntax) is not Obstacle,
        _ => false,
    };

    /// <summary>Gives the object, or an <see cref="Obstacle"/>.</summary>
    private Value Construct(ObjectValue self, IMethodSymbol constructor, Argument[] arguments, SyntaxNode use)
    {
        if (constructor.ContainingType.SpecialType is SpecialType.System_Object or SpecialType.System_ValueType) return self;
        if (constructor is { IsImplicitlyDeclared: true, ContainingType.IsValueType: true }) return self;
        if (sources.DefinitionOf(constructor) is not { IsExtern: false } definition) return new Obstacle(Foreign);
        if (sources.IsInProject(use)) entry = use.GetLocation();

        if (IsPrimary(definition))
        {
            foreach (IParameterSymbol parameter in definition.Parameters) self.Captured[parameter] = arguments[parameter.Ordinal].Slot;
        }

        Frame inner = WithArguments(FrameOf(constructor, definition, self), definition, arguments);
        return Nest(inner, () => RunConstructor(self, definition, use), use);
    }

    private Value RunConstructor(ObjectValue self, IMethodSymbol definition, SyntaxNode use)
    {
        INamedTypeSymbol type = definition.ContainingType;
        var code = (Sources.SyntaxOf(definition) is { } syntax ? sources.OperationOf(syntax) : null) as IConstructorBodyOperation;
        var chained = ((code?.Initializer as IExpressionStatementOperation)?.Operation ?? code?.Initializer) as IInvocationOperation;
        if (code?.Initializer is not null && chained is null) throw new BrokenCodeException();

        if (!SymbolEqualityComparer.Default.Equals(chained?.TargetMethod.ContainingType.OriginalDefinition, type))
        {
            InitialiseFields(self, definition);
        }

        IMethodSymbol? first = chained?.TargetMethod ?? type.BaseType?.InstanceConstructors.FirstOrDefault(each => each.Parameters.IsEmpty);
        if (first is null || Construct(self, first, ArgumentsOf(chained?.Arguments ?? []), use) is Obstacle) return new Obstacle(Foreign);

        if ((code?.BlockBody ?? code?.ExpressionBody) is { } body) Execute(body);
        return self;
    }

    private void InitialiseFields(ObjectValue self, IMethodSymbol constructor)
    {
        foreach (ISymbol member in constructor.ContainingType.GetMembers().Where(member => !member.IsStatic))
        {
            if (member is not (IFieldSymbol { AssociatedSymbol: null } or IPropertySymbol)) continue;

            IParameterSymbol? positional = Sources.SyntaxOf(member) is ParameterSyntax && member is IPropertySymbol && IsPrimary(constructor)
                ? constructor.Parameters.FirstOrDefault(parameter => parameter.Name == member.Name)
                : null;
            Value? value = positional is null ? EvaluateIfGiven(sources.BodyOf(member)) : frame.Find(positional)!.Read();
            if (value is not null) Store(self, member, value, Sources.SyntaxOf(member)!);
        }
    }

    private Value[] Deconstruct(Value whole, int count, SyntaxNode use)
    {
        if (whole is TupleValue tuple && tuple.Items.Length == count) return tuple.Items;

        IMethodSymbol[] methods = whole is not ObjectValue known ? [] :
        [
            .. Symbols.Lineage(known.Type).SelectMany(type => type.GetMembers(WellKnownMemberNames.DeconstructMethodName))
                .OfType<IMethodSymbol>().Where(method => method.Parameters.Length == count),
        ];
        Argument[] parts = [.. Enumerable.Range(0, count).Select(_ => new Argument(NewCell(KnownValue.Null), use))];

        // Which of several the compiler chose is not known here.
        Finding? cause = null;
        bool isPlain = methods.Length == 1
            || (methods.Length > 1 && methods.All(method => method.ContainingType.IsRecord && HasNamesOf(method, methods[0])));
        bool isFollowed = isPlain
            && Attempt(Stake.Likely, () => Call(new Callee(methods[0], whole), parts, use), out cause) is not Obstacle;
        if (isFollowed) return Array.ConvertAll(parts, part => part.Value);

        Value[] lost = Array.ConvertAll(parts, Value (_) => Lose(whole, use));
        exposure.RunExposedCode(methods, use, cause);
        return lost;
    }

    private static bool HasNamesOf(IMethodSymbol method, IMethodSymbol other) =>
        method.Parameters.Select(parameter => parameter.Name).SequenceEqual(other.Parameters.Select(parameter => parameter.Name));
}
