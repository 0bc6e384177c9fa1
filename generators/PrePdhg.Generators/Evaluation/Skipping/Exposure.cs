using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Evaluation.Framework;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Skipping;

/// <summary>
/// Keeps a reading true when code is skipped. All that such code could reach is exposed from then on, and an exposed value
/// is forgotten when skipped code writes to anything that could be it.
/// </summary>
internal sealed class Exposure(Sources sources, Rounds rounds)
{
    private const string Changed = "its entries are changed at run time";
    private const string Assigned = "it can be assigned at run time";
    private const string AssignedByLambda = "a lambda that runs elsewhere can assign it";

    private readonly List<Holder> exposed = [];
    private readonly HashSet<(IOperation Body, Frame Frame)> closures = [];

    private bool HasChangeables =>
        exposed.Exists(holder => holder is ObjectValue or ListValue { Kind: not ListKind.Immutable, Loss: null });

    public void Expose(Value value)
    {
        if (value is TupleValue tuple) Array.ForEach(tuple.Items, Expose);
        if (value is not Holder { IsExposed: false } holder) return;

        holder.IsExposed = true;
        exposed.Add(holder);
        foreach (Value part in holder.Contents) Expose(part);
        if (holder is not FunctionValue { Callee: var callee } function) return;

        bool isLocal = callee.Method.MethodKind == MethodKind.LocalFunction;
        IOperation? body = isLocal ? sources.BodyOf(callee.Method.OriginalDefinition) : callee.Body;
        if (body is not null) closures.Add((body, function.Frame));
    }

    /// <summary>Forgets what code with these effects may change, when it runs in this frame.</summary>
    public void Skip(Effects effects, Frame frame, SyntaxNode code, Finding? cause = null)
    {
        foreach (IOperation body in effects.Closures) closures.Add((body, frame));
        Apply(effects, frame, HiddenValue.Computed, cause);
        if (effects.RunsCode) RunExposedCode(effects.Callees, code, cause);
    }

    /// <summary>Forgets what these methods may change, and what all functions may that were handed out.</summary>
    public void RunExposedCode(IEnumerable<IMethodSymbol> methods, SyntaxNode code, Finding? cause = null)
    {
        var callees = new HashSet<IMethodSymbol>(methods, SymbolEqualityComparer.Default);
        for (int known = -1; known != exposed.Count + closures.Count;)
        {
            known = exposed.Count + closures.Count;
            foreach (Value part in exposed.SelectMany(holder => holder.Contents).ToArray()) Expose(part);
            foreach ((IOperation body, Frame frame) in closures.ToArray())
            {
                Effects effects = sources.EffectsOf(body);
                Apply(effects, frame, AssignedByLambda, cause);
                callees.UnionWith(effects.Callees);
            }
        }

        foreach (Callee callee in exposed.OfType<FunctionValue>().Select(function => function.Callee))
        {
            callees.Add(callee.Method.OriginalDefinition);
            if (callee.Receiver is ListValue list && CollectionTypes.ChangesReceiver(callee.Method)) list.Spoil(Loss(code, Changed, cause));
        }

        // Only then is it worth binding the bodies of all that is called.
        if (HasChangeables) ApplyCallees(callees, code, cause);
    }

    /// <summary>
    /// Forgets what other code may have changed in a value that has existed for long. Arrays are taken as they were made.
    /// </summary>
    public void ForgetHistory(Value lasting, SyntaxNode use)
    {
        var loss = new HiddenValue(use, "other code can change it");
        var seen = new List<Value>();
        var pending = new Stack<Value>([lasting]);
        while (pending.Count > 0)
        {
            Value value = pending.Pop();
            if (value is not (TupleValue or Holder) || seen.Exists(other => ReferenceEquals(other, value))) continue;

            seen.Add(value);
            foreach (Value part in (value as TupleValue)?.Items ?? ((Holder)value).Contents) pending.Push(part);
            if (value is ListValue { Kind: ListKind.Growable or ListKind.Dictionary } list) list.Spoil(loss);
            if (value is ObjectValue known) SpoilFields(known, _ => true, loss);
            if (value is FunctionValue) Expose(value);
        }

        if (seen.Exists(value => value is FunctionValue)) RunExposedCode([], use);
    }

    /// <summary>Forgets the fields of an object that can be assigned and have such a name.</summary>
    public void SpoilFields(ObjectValue target, Func<string, bool> isWritten, HiddenValue loss)
    {
        IEnumerable<ISymbol> members = Symbols.Lineage(target.Type).SelectMany(type => (sources.DefinitionOf(type) ?? type).GetMembers());
        foreach (ISymbol member in members.Where(member => !member.IsStatic && Symbols.IsMutable(member)))
        {
            // A backing field counts as its property, unless that has accessors which may assign it.
            var property = (member as IFieldSymbol)?.AssociatedSymbol as IPropertySymbol;
            bool isAutomatic = property?.GetMethod is { } getter && sources.BodyOf(getter) is null;
            if (isAutomatic || !isWritten((property ?? member).Name)) continue;

            target.FieldOf(member, rounds).Write(loss.Another());
        }
    }

    private static HiddenValue Loss(SyntaxNode change, string reason, Finding? cause) => new(change, reason) { Cause = cause };

    private void Apply(Effects effects, Frame frame, string reason, Finding? cause)
    {
        foreach (Slot? slot in effects.Mentioned.Select(frame.Find)) Expose(slot?.Read() ?? KnownValue.Null);
        if (effects.MentionsSelf && frame.Self is { } self) Expose(self);

        foreach (ItemWrite write in effects.ItemWrites)
        {
            // The declaration's parameters are older than all its collections, so none is their alias.
            ISymbol? variable = Effects.VariableOf(write.Collection);
            Value? known = variable is null || effects.Assigned.ContainsKey(variable) ? null : frame.Find(variable)?.Read();
            if (known is ListValue list) list.Spoil(Loss(write.Syntax, Changed, cause));
            else if (known is not HiddenValue { Reason: HiddenValue.Parameter }) SpoilItems(write, write.Syntax, cause);
        }

        SpoilFields(effects, cause);
        foreach (KeyValuePair<ISymbol, SyntaxNode> target in effects.Assigned)
        {
            frame.Find(target.Key)?.Write(Loss(target.Value, reason, cause));
        }
    }

    private void ApplyCallees(HashSet<IMethodSymbol> callees, SyntaxNode code, Finding? cause)
    {
        var pending = new Stack<IMethodSymbol>(callees);
        while (pending.Count > 0)
        {
            IMethodSymbol method = pending.Pop();
            Effects? effects = EffectsOf(method);
            foreach (IMethodSymbol next in Overrides(method).Concat(effects?.Callees ?? []).Where(callees.Add)) pending.Push(next);
            if (effects is null) continue;

            foreach (ItemWrite write in effects.ItemWrites) SpoilItems(write, code, cause);
            SpoilFields(effects, cause);
            SpoilCaptured(effects, cause);
        }
    }

    private Effects? EffectsOf(IMethodSymbol method)
    {
        bool isClosure = method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction;
        if (isClosure || sources.DefinitionOf(method) is not { } definition) return null;
        return sources.BodyOf(definition) is { } body ? sources.EffectsOf(body) : null;
    }

    private IEnumerable<IMethodSymbol> Overrides(IMethodSymbol method) => !Symbols.IsOverridable(method)
        ? []
        : exposed.OfType<ObjectValue>()
            .Select(known => Symbols.Dispatch(method, method.ContainingType, known.Type))
            .OfType<IMethodSymbol>();

    private void SpoilItems(ItemWrite write, SyntaxNode change, Finding? cause)
    {
        foreach (ListValue list in exposed.OfType<ListValue>().Where(list => CollectionTypes.MayAlias(list.ItemKind, write.ItemKind)))
        {
            list.Spoil(Loss(change, Changed, cause));
        }
    }

    private void SpoilFields(Effects effects, Finding? cause)
    {
        if (!effects.WritesAnyField && effects.FieldWrites.Count == 0) return;

        HiddenValue loss = Loss(effects.Code, Assigned, cause);
        foreach (ObjectValue known in exposed.OfType<ObjectValue>())
        {
            SpoilFields(known, name => effects.WritesAnyField || effects.FieldWrites.Contains(name), loss);
        }
    }

    private void SpoilCaptured(Effects effects, Finding? cause)
    {
        foreach (KeyValuePair<ISymbol, Slot> captured in exposed.OfType<ObjectValue>().SelectMany(known => known.Captured))
        {
            if (effects.Assigned.TryGetValue(captured.Key, out SyntaxNode? change)) captured.Value.Write(Loss(change, Assigned, cause));
        }
    }
}
