using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Framework;

namespace PrePdhg.Generators.Evaluation.Skipping;

/// <summary>A change to the items of a collection.</summary>
/// <param name="Collection">The expression that gives it.</param>
/// <param name="Syntax">The change.</param>
internal sealed record ItemWrite(IOperation Collection, SyntaxNode Syntax)
{
    public string ItemKind { get; } = CollectionTypes.ItemKindOf(Collection.Type);
}

/// <summary>All that a piece of code may do, with its lambdas and the local functions that it uses, on any of its paths.</summary>
internal sealed class Effects(Sources sources, IOperation code)
{
    private readonly HashSet<ISymbol> freshLocals = new(SymbolEqualityComparer.Default);

    public SyntaxNode Code => code.Syntax;

    /// <summary>The locals and parameters that it reads or writes.</summary>
    public HashSet<ISymbol> Mentioned { get; } = new(SymbolEqualityComparer.Default);

    public bool MentionsSelf { get; private set; }

    /// <summary>Those that it may assign, each with a place where it does.</summary>
    public Dictionary<ISymbol, SyntaxNode> Assigned { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The targets of its assignments.</summary>
    public List<IOperation> Targets { get; } = [];

    public List<ItemWrite> ItemWrites { get; } = [];

    /// <summary>The names of the fields and properties that it may assign.</summary>
    public HashSet<string> FieldWrites { get; } = [];

    /// <summary>Whether it hands objects to a delegate, which could assign any field.</summary>
    public bool WritesAnyField { get; private set; }

    public HashSet<IMethodSymbol> Callees { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The calls that it makes for their effects alone.</summary>
    public List<IInvocationOperation> Commands { get; } = [];

    /// <summary>The bodies of its lambdas and local functions, which may outlive it.</summary>
    public List<IOperation> Closures { get; } = [];

    /// <summary>Whether it calls anything, and so may run functions that were handed out earlier.</summary>
    public bool RunsCode { get; private set; }

    public static ISymbol? VariableOf(IOperation operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IDeclarationExpressionOperation declared => VariableOf(declared.Expression),
        IConversionOperation { OperatorMethod: null } conversion => VariableOf(conversion.Operand),
        _ => null,
    };

    public Effects Read()
    {
        var pending = new Stack<IOperation>([code]);
        while (pending.Count > 0)
        {
            IOperation part = pending.Pop();
            if (part is ILocalFunctionOperation) continue;

            foreach (IOperation child in part.ChildOperations) pending.Push(child);
            if (LocalFunctionIn(part) is { } body) pending.Push(body);
            NoteUse(part);
            if (TargetOf(part) is { } target) NoteWrite(target);
        }

        // A collection that the code has made for itself is no one's alias.
        freshLocals.ExceptWith(Assigned.Keys);
        ItemWrites.RemoveAll(write => VariableOf(write.Collection) is { } local && freshLocals.Contains(local));
        return this;
    }

    /// <summary>Adds an assignment to this target.</summary>
    public Effects NoteWrite(IOperation target)
    {
        Targets.Add(target);
        switch (target)
        {
            case IDeclarationExpressionOperation or ITupleOperation or IConditionalOperation:
                foreach (IOperation part in target.ChildOperations) NoteWrite(part);
                break;
            case ILocalReferenceOperation or IParameterReferenceOperation:
                Assigned[VariableOf(target)!] = target.Syntax;
                break;
            case IArrayElementReferenceOperation element:
                ItemWrites.Add(new ItemWrite(element.ArrayReference, target.Syntax));
                break;
            case IImplicitIndexerReferenceOperation element:
                ItemWrites.Add(new ItemWrite(element.Instance, target.Syntax));
                break;
            case IMemberReferenceOperation member:
                NoteMemberWrite(member);
                break;
        }

        return this;
    }

    private static IOperation? TargetOf(IOperation operation) => operation switch
    {
        IAssignmentOperation assignment => assignment.Target,
        IIncrementOrDecrementOperation step => step.Target,
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => argument.Value,
        IVariableDeclaratorOperation { Symbol.IsRef: true } alias => alias.Initializer?.Value,
        IAddressOfOperation address => address.Reference,
        _ => null,
    };

    private static bool IsCreation(IOperation? value) => value is IConversionOperation { OperatorMethod: null } conversion
        ? IsCreation(conversion.Operand)
        : value is IArrayCreationOperation or ICollectionExpressionOperation or IObjectCreationOperation { Type.IsRefLikeType: false };

    private static bool IsBeingInitialised(IOperation? instance) =>
        instance is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver };

    private IOperation? LocalFunctionIn(IOperation part)
    {
        IMethodSymbol? method = (part as IInvocationOperation)?.TargetMethod ?? (part as IMethodReferenceOperation)?.Method;
        if (method?.MethodKind != MethodKind.LocalFunction || sources.BodyOf(method.OriginalDefinition) is not { } body) return null;
        if (Closures.Contains(body)) return null;

        Closures.Add(body);
        return body;
    }

    private void NoteUse(IOperation part)
    {
        switch (part)
        {
            case ILocalReferenceOperation or IParameterReferenceOperation:
                Mentioned.Add(VariableOf(part)!);
                break;
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                MentionsSelf = true;
                break;
            case IVariableDeclaratorOperation local when IsCreation(local.Initializer?.Value):
                freshLocals.Add(local.Symbol);
                break;
            case IAnonymousFunctionOperation lambda:
                Closures.Add(lambda.Body);
                break;
            case IInvocationOperation call:
                NoteCall(call.TargetMethod, call.Instance, call.Arguments, call.Syntax);
                if (call.Parent is IExpressionStatementOperation or IConditionalAccessOperation) Commands.Add(call);
                break;
            case IObjectCreationOperation { Constructor: { } constructor } creation:
                NoteCall(constructor, null, creation.Arguments, creation.Syntax);
                break;
            case IMethodReferenceOperation group:
                NoteCall(group.Method, group.Instance, [], group.Syntax);
                break;
            case IPropertyReferenceOperation { Property.GetMethod: { } getter }:
                NoteCallee(getter);
                break;
            case IForEachLoopOperation or ISpreadOperation or IUsingOperation or IUsingDeclarationOperation or IInvalidOperation:
                RunsCode = true;
                break;
            default:
                if (OperatorOf(part) is { } method) NoteCallee(method);
                break;
        }
    }

    private static IMethodSymbol? OperatorOf(IOperation part) => part switch
    {
        IBinaryOperation binary => binary.OperatorMethod,
        IUnaryOperation unary => unary.OperatorMethod,
        IConversionOperation conversion => conversion.OperatorMethod,
        ICompoundAssignmentOperation update => update.OperatorMethod,
        _ => null,
    };

    private void NoteCallee(IMethodSymbol method)
    {
        RunsCode = true;
        Callees.Add(method.OriginalDefinition);
    }

    private void NoteCall(IMethodSymbol method, IOperation? receiver, IEnumerable<IArgumentOperation> arguments, SyntaxNode call)
    {
        NoteCallee(method);
        if (receiver is not null && !IsBeingInitialised(receiver) && CollectionTypes.ChangesReceiver(method))
        {
            ItemWrites.Add(new ItemWrite(receiver, call));
        }

        // The effects of a callee whose source is known are read from that.
        bool isUnknown = method.MethodKind == MethodKind.DelegateInvoke || Symbols.IsOverridable(method);
        foreach (IArgumentOperation argument in arguments)
        {
            if (argument.Parameter is not { } parameter) continue;

            WritesAnyField |= method.MethodKind == MethodKind.DelegateInvoke && parameter.Type.IsReferenceType;
            if (!CollectionTypes.MayChange(method, parameter.Type, isUnknown)) continue;
            if (!isUnknown && sources.DefinitionOf(method) is { IsExtern: false }) continue;

            IOperation collection = argument.Value is IConversionOperation conversion ? conversion.Operand : argument.Value;
            ItemWrites.Add(new ItemWrite(collection, call));
        }
    }

    private void NoteMemberWrite(IMemberReferenceOperation target)
    {
        if (IsBeingInitialised(target.Instance)) return;

        if (target.Member is IPropertySymbol { SetMethod: { } setter }) NoteCallee(setter);
        if (target is { Member: IPropertySymbol { IsIndexer: true }, Instance: { } collection })
        {
            ItemWrites.Add(new ItemWrite(collection, target.Syntax));
            return;
        }

        if (Symbols.IsMutable(target.Member)) FieldWrites.Add(((target.Member as IFieldSymbol)?.AssociatedSymbol ?? target.Member).Name);
        if (target.Instance is { Type.IsValueType: true } whole) NoteWrite(whole);
    }
}
