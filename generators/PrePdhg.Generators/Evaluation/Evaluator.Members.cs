using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Evaluation.Framework;
using PrePdhg.Generators.Evaluation.Skipping;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

// Fields and properties.
internal sealed partial class Evaluator
{
    private const string Assignable = "it can be assigned at run time";

    // A readonly member has one value, which matters when it is a variable.
    private readonly Dictionary<(string Type, string Member), Value> stored = [];

    private static int? PositionOf(ISymbol member)
    {
        if (member is not IFieldSymbol { CorrespondingTupleField: { } field }) return null;
        return field.ContainingType.TupleElements.TakeWhile(element => element.CorrespondingTupleField!.Name != field.Name).Count();
    }

    private static ITypeSymbol? TypeOf(ISymbol member) => (member as IFieldSymbol)?.Type ?? (member as IPropertySymbol)?.Type;

    private Stake StakeOfReading(ISymbol member)
    {
        ITypeSymbol? type = TypeOf(member);
        if (DslTypes.IsOurs(member)) return DslTypes.IsBlock(type) ? Stake.Certain : Stake.None;
        if (IsChosen(type)) return Stake.Likely;
        return member.IsStatic && !types.Reach.Holders && !MayHold(type) ? Stake.None : Stake.Speculative;
    }

    private Value Read(IMemberReferenceOperation reference)
    {
        if (ElementOf(reference) is { } element) return element.Read();

        // The object may need choices that its data member does not.
        var property = reference as IPropertyReferenceOperation;
        Value? receiver = EvaluateIfGiven(reference.Instance);
        Value Follow() => Get(reference, receiver, ArgumentsOf(property?.Arguments ?? []));

        string? label = property is { Property.IsIndexer: true } ? null : reference.Member.Name;
        Value value = Attempt(reference, StakeOfReading(reference.Member), Follow, label);
        return label is null || CollectionTypes.IsInFramework(reference.Member) ? value : Named(value, label);
    }

    /// <summary>Reads a member for a pattern or a deconstruction, which have no expression to skip.</summary>
    private Value Inspect(Value whole, ISymbol member, SyntaxNode use)
    {
        Value value = Attempt(StakeOfReading(member), () => Get(member, whole, [], use), out Finding? cause);
        if (value is not Obstacle obstacle) return Named(value, member.Name);

        exposure.Expose(whole);
        exposure.RunExposedCode(member is IPropertySymbol { GetMethod: { } getter } ? [getter] : [], use, cause);
        return new HiddenValue(use, obstacle.Reason) { Label = member.Name, Cause = cause };
    }

    private Value Get(IMemberReferenceOperation reference, Value? receiver, Argument[] arguments) =>
        reference.Member is IPropertySymbol { GetMethod: { } getter } && !getter.ContainingType.IsAnonymousType
            ? Call(AccessorOf(getter, reference, receiver), arguments, reference.Syntax)
            : Get(reference.Member, receiver, arguments, reference.Syntax);

    private Value Get(ISymbol member, Value? receiver, Argument[] arguments, SyntaxNode use) => member switch
    {
        _ when PositionOf(member) is { } position => receiver is TupleValue tuple ? tuple.Items[position] : new Obstacle(),
        IPropertySymbol { GetMethod: { } getter, ContainingType.IsAnonymousType: false } =>
            Call(new Callee(getter, receiver), arguments, use),
        _ when CollectionTypes.IsInFramework(member) => new FrameworkCalls(this, use).Read(member) ?? new Obstacle(),
        _ => Load(member, receiver, use),
    };

    private static Callee AccessorOf(
        IMethodSymbol accessor, IMemberReferenceOperation reference, Value? receiver) => new(accessor, receiver)
        {
            IsExact = reference.Instance?.Syntax is BaseExpressionSyntax,
            Owner = reference.ConstrainedToType ?? reference.Instance?.Type,
        };

    /// <summary>A method that the compiler writes: an automatic accessor, or a record's Deconstruct.</summary>
    private Value CallAutomatic(IMethodSymbol method, IMethodSymbol definition, Value? receiver, Argument[] arguments, SyntaxNode use)
    {
        bool isAutomatic = !definition.IsExtern && !definition.IsAbstract;
        switch (method.MethodKind)
        {
            case MethodKind.PropertyGet when isAutomatic:
                return Load(method.AssociatedSymbol!, receiver, use);
            case MethodKind.PropertySet when isAutomatic && receiver is ObjectValue known:
                Store(known, method.AssociatedSymbol!, arguments[0].Value, use);
                return KnownValue.Null;
            case MethodKind.Ordinary when definition is { IsImplicitlyDeclared: true, Name: WellKnownMemberNames.DeconstructMethodName }:
                for (int i = 0; i < arguments.Length; i++) arguments[i].Slot.Write(Inspect(receiver!, PositionalMember(method, i), use));
                return KnownValue.Null;
            default:
                return new Obstacle("it has no body or initialiser");
        }
    }

    private static ISymbol PositionalMember(IMethodSymbol deconstructor, int position) =>
        Symbols.Lineage(deconstructor.ContainingType).SelectMany(type => type.GetMembers(deconstructor.Parameters[position].Name)).First();

    /// <summary>The content of a field or an automatic property.</summary>
    private Value Load(ISymbol member, Value? receiver, SyntaxNode use)
    {
        if (receiver is ObjectValue known)
        {
            Value content = known.FieldOf(member, rounds).Read();
            return content is Obstacle ? DefaultOf(TypeOf(member)!, use) : content;
        }

        if (sources.DefinitionOf(member) is not { } definition) return new Obstacle(Foreign);
        if (Symbols.IsMutable(definition)) return new Obstacle(Assignable);

        // Another object's member is known only if nothing but its initialiser sets it.
        bool isGiven = definition is IPropertySymbol { SetMethod: not null } || MemberUses.IsAssignedByConstructor(definition);
        if (!isGiven && sources.BodyOf(definition) is { } initial) return Stored(member, definition, initial, use);
        if (receiver is not HiddenValue hidden) return new Obstacle(isGiven ? Assignable : "it has no body or initialiser");

        string reason = hidden.Reason == HiddenValue.Computed ? Assignable : hidden.Reason;
        return new HiddenValue(use, reason) { Identity = (hidden.Identity, Symbols.KeyOf(member)), Cause = hidden.Cause };
    }

    private Value Stored(ISymbol member, ISymbol definition, IOperation initial, SyntaxNode use)
    {
        (string, string) key = (Resolve(member.ContainingType).ToDisplayString(), member.Name);
        if (stored.TryGetValue(key, out Value? known)) return known;

        if (sources.IsInProject(use)) entry = use.GetLocation();
        Value value = Named(Nest(FrameOf(member, definition, receiver: null), () => Evaluate(initial), use), member.Name);

        // It outlives each call of the declaration, so other code may have changed what it holds.
        bool isIntact = value is ListValue { Kind: ListKind.Growable or ListKind.Dictionary } && MemberUses.IsOnlyRead(definition, sources);
        exposure.ForgetHistory(isIntact ? new TupleValue(((ListValue)value).Items) : value, use);
        return stored[key] = value;
    }

    private void SpoilStaticArrays(Effects effects)
    {
        foreach (ItemWrite write in effects.ItemWrites)
        {
            if (write.Collection is not IMemberReferenceOperation { Member.IsStatic: true } member || !IsStructure(member.Type)) continue;
            SpoilAll([Attempt(Stake.Speculative, () => Get(member, null, []), out _)], write.Syntax);
        }
    }

    private void SpoilAll(IEnumerable<Value> values, SyntaxNode change)
    {
        var loss = new HiddenValue(change, "its entries are changed at run time");
        foreach (Value value in values)
        {
            (value as ListValue)?.Spoil(loss);
            if (value is ObjectValue known) exposure.SpoilFields(known, _ => true, loss);
        }
    }

    private Slot Locate(IMemberReferenceOperation reference)
    {
        if (ElementOf(reference) is { } element) return element;

        // A change to a part of a tuple or a struct replaces the whole.
        bool isPart = reference.Instance is { Type.IsValueType: true } and not IInstanceReferenceOperation;
        Slot? whole = isPart ? Locate(reference.Instance!) : null;
        Value? receiver = whole?.Read() ?? EvaluateIfGiven(reference.Instance);
        if (receiver is not (TupleValue or ObjectValue)) return Unknown(reference);

        Argument[] arguments = ArgumentsOf((reference as IPropertyReferenceOperation)?.Arguments ?? []);
        Value Read() => Attempt(reference, Stake.Likely, () => Get(reference, whole?.Read() ?? receiver, arguments), reference.Member.Name);
        void Write(Value value)
        {
            Value owner = whole is null ? receiver : Copy(whole.Read());
            if (Attempt(Stake.Likely, () => Set(reference, owner, arguments, value), out _) is Obstacle) Unknown(reference).Write(value);
            else whole?.Write(Freeze(owner));
        }

        return new Accessor(Read, Write);
    }

    private Value Set(IMemberReferenceOperation reference, Value owner, Argument[] arguments, Value value)
    {
        ISymbol member = reference.Member;
        if (member is IPropertySymbol { SetMethod: { } setter })
        {
            return Call(
                AccessorOf(setter, reference, owner), [.. arguments, new Argument(NewCell(value), reference.Syntax)], reference.Syntax);
        }

        if (owner is TupleValue tuple && PositionOf(member) is { } position) tuple.Items[position] = value;
        else if (owner is ObjectValue known) Store(known, member, value, reference.Syntax);
        else return new Obstacle();
        return KnownValue.Null;
    }

    private void Store(ObjectValue owner, ISymbol member, Value value, SyntaxNode use)
    {
        // A struct's method may be changing a copy.
        Value content = owner.IsFrozen ? Lose(value, use) with { Reason = Assignable } : Named(value, member.Name);
        owner.FieldOf(member, rounds).Write(content);
    }
}
