using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Skipping;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

// Variables, and all else that can be assigned.
internal sealed partial class Evaluator
{
    public Cell NewCell(Value value) => new(value, rounds);

    private Cell Declare(ISymbol variable, Value value)
    {
        Cell cell = NewCell(value);
        frame = frame.With(variable, cell);
        return cell;
    }

    // A closure may capture a local before its declaration has run.
    private void DeclareAll(IEnumerable<ILocalSymbol> locals, SyntaxNode scope)
    {
        foreach (ILocalSymbol local in locals) Declare(local, new HiddenValue(scope, "it is not assigned"));
    }

    private Value Lookup(ISymbol variable, IOperation use)
    {
        Value value = frame.Find(variable)?.Read() ?? Skip(use);
        if (value is KnownValue) return value with { Label = value.Label ?? variable.Name };
        if (value is not HiddenValue hidden) return value;

        // A diagnostic points at the use of a parameter, not at its declaration.
        SyntaxNode blamed = hidden.Syntax is ParameterSyntax ? use.Syntax : hidden.Syntax;
        return hidden with { Label = hidden.Label ?? variable.Name, Syntax = blamed };
    }

    private Value Assign(IAssignmentOperation assignment)
    {
        if (assignment is ISimpleAssignmentOperation { IsRef: true } && Effects.VariableOf(assignment.Target) is { } alias)
        {
            Slot referent = Locate(assignment.Value);
            frame = frame.With(alias, referent);
            return referent.Read();
        }

        Slot target = Locate(assignment.Target);
        Value value = assignment switch
        {
            ICompoundAssignmentOperation update => Update(target.Read(), update),
            ICoalesceAssignmentOperation => Coalesce(target.Read(), assignment.Value),
            _ => Evaluate(assignment.Value),
        };
        target.Write(value);
        return value;
    }

    private Value Update(Value before, ICompoundAssignmentOperation update)
    {
        if (update.Type?.TypeKind == TypeKind.Delegate || update.OperatorMethod is { IsStatic: false }) return Skip(update);
        if (update.OperatorMethod is not { } method)
        {
            return Fold(update.OperatorKind, before, Evaluate(update.Value), update.Target, update);
        }

        var callee = new Callee(method) { Owner = update.ConstrainedToType };
        var left = new Argument(NewCell(before), update.Target.Syntax);
        Stake stake = StakeOf(update, method, [update.Target, update.Value]);
        return Attempt(update, stake, () => Call(callee, [left, ByValue(update.Value)], update.Syntax));
    }

    private Value Increment(IIncrementOrDecrementOperation step)
    {
        if (step.OperatorMethod is not null) return Skip(step);

        Slot target = Locate(step.Target);
        Value before = target.Read();
        BinaryOperatorKind kind = step.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
        Value after = Fold(kind, before, new KnownValue(1), step.Target, step);
        target.Write(after);
        return step.IsPostfix ? before : after;
    }

    private Slot Locate(IOperation target) => target switch
    {
        IDeclarationExpressionOperation declared => Locate(declared.Expression),
        IDiscardOperation => NewCell(KnownValue.Null),
        ILocalReferenceOperation { IsDeclaration: true } local => Naming(Declare(local.Local, KnownValue.Null), local.Local),
        ILocalReferenceOperation local => Locate(local.Local, target),
        IParameterReferenceOperation parameter => Locate(parameter.Parameter, target),
        ITupleOperation tuple => LocateAll(tuple),
        IArrayElementReferenceOperation { Indices: [var index] } element => Element(element, element.ArrayReference, index),
        IImplicitIndexerReferenceOperation element => Element(element, element.Instance, element.Argument),
        IMemberReferenceOperation member => Locate(member),
        _ => Unknown(target),
    };

    private Accessor Locate(ISymbol variable, IOperation use) =>
        Naming(frame.Find(variable) ?? Declare(variable, new HiddenValue(use.Syntax)), variable);

    private static Accessor Naming(Slot slot, ISymbol variable) => new(slot.Read, value => slot.Write(Named(value, variable.Name)));

    private Accessor LocateAll(ITupleOperation tuple)
    {
        Slot[] targets = [.. tuple.Elements.Select(Locate)];
        return new Accessor(() => new TupleValue(Array.ConvertAll(targets, target => target.Read())), whole =>
        {
            Value[] parts = Deconstruct(whole, targets.Length, tuple.Syntax);
            for (int i = 0; i < targets.Length; i++) targets[i].Write(parts[i]);
        });
    }

    /// <summary>A slot that could be any that the expression can denote.</summary>
    private Accessor Unknown(IOperation target)
    {
        HiddenValue content = Skip(target);
        Frame own = frame;
        return new Accessor(content.Another, value =>
        {
            exposure.Expose(value);
            Effects effects = new Effects(sources, target).NoteWrite(target);
            SpoilStaticArrays(effects);
            exposure.Skip(effects, own, target.Syntax);
        });
    }
}
