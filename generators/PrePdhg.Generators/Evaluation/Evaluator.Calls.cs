using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Evaluation.Framework;
using PrePdhg.Generators.Evaluation.Values;
using PrePdhg.Generators.Reading;

namespace PrePdhg.Generators.Evaluation;

// Calls of methods, operators, accessors and delegates.
internal sealed partial class Evaluator
{
    private const int MostNestedCalls = 64;
    private const string Foreign = "it is defined in an assembly that was not built with this generator";

    private int nesting;

    /// <summary>Calls a delegate.</summary>
    public Value Apply(Value function, Value[] arguments, SyntaxNode use)
    {
        Argument[] given = Array.ConvertAll(arguments, argument => new Argument(NewCell(argument), use));
        Value result = Attempt(StakeOfCalling(function), () => CallDelegate(function, given, use), out Finding? cause);
        if (result is not Obstacle obstacle) return result;

        exposure.Expose(new TupleValue([function, .. arguments]));
        exposure.RunExposedCode([], use, cause);
        if (function is not FunctionValue) SpoilAll(arguments, use);
        return new HiddenValue(use, obstacle.Reason) { Cause = cause };
    }

    private static bool IsIterator(IOperation code) => code switch
    {
        IAnonymousFunctionOperation or ILocalFunctionOperation => false,
        _ => code.Kind is OperationKind.YieldReturn or OperationKind.YieldBreak || code.ChildOperations.Any(IsIterator),
    };

    private Stake StakeOfCalling(Value function)
    {
        if (function is not FunctionValue { Callee.Method: var method } known) return Stake.Speculative;

        (Frame outer, frame) = (frame, known.Frame);
        bool isChosen = IsChosen(method.ReturnType) || (method.ReturnsVoid && types.Reach.Holders);
        frame = outer;
        return isChosen ? Stake.Likely : Stake.Speculative;
    }

    /// <summary>For what costs nothing to try, since no body must be bound for it.</summary>
    private Stake StakeInFramework(ITypeSymbol? result) => IsChosen(result) ? Stake.Likely : Stake.Speculative;

    private Stake StakeOf(IOperation use, IMethodSymbol method, IEnumerable<IOperation?> operands)
    {
        if (DslTypes.IsOurs(method)) return DslTypes.IsBlock(method.ReturnType) ? Stake.Certain : Stake.None;

        bool isLocal = method.MethodKind == MethodKind.LocalFunction;
        bool isOpen = isLocal || method.MethodKind == MethodKind.DelegateInvoke || operands.Any(operand => MayHold(operand?.Type));
        bool isCommand = method.ReturnsVoid && isOpen && types.Reach.Holders;
        if (CollectionTypes.IsInFramework(method) || method.MethodKind == MethodKind.DelegateInvoke)
        {
            if (isCommand || IsChosen(use.Type)) return Stake.Likely;
            return isOpen || types.Reach.Holders || FrameworkCalls.Knows(method) ? Stake.Speculative : Stake.None;
        }

        bool assignsStructure = isLocal
            ? AssignsStructure(use, IsStructure)
            : method.Parameters.Any(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out && IsStructure(parameter.Type));
        if (assignsStructure || IsStructure(use.Type)) return Stake.Certain;
        if (isCommand || IsChosen(use.Type)) return Stake.Likely;
        return types.Reach.Holders || MayHold(use.Type) || (isOpen && !isLocal) ? Stake.Speculative : Stake.None;
    }

    private Value Invoke(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (call.Arguments.Any(argument => argument.Parameter is null)) return Skip(call);

        IOperation?[] operands = [call.Instance, .. call.Arguments.Select(argument => argument.Value)];
        Value Follow() => IsClosed(method)
            ? new Obstacle(ReasonWhyClosed(method))
            : Call(CalleeOf(method, call.Instance, call.ConstrainedToType), ArgumentsOf(call.Arguments), call.Syntax);

        return Attempt(call, StakeOf(call, method, operands), Follow);
    }

    /// <summary>Whether no receiver could make a method's code known, so that its arguments need not be read.</summary>
    private bool IsClosed(IMethodSymbol method) =>
        !(DslTypes.IsOurs(method) || Symbols.IsOverridable(method) || FrameworkCalls.Knows(method)) && sources.DefinitionOf(method) is null;

    private static string ReasonWhyClosed(ISymbol member) =>
        CollectionTypes.IsInFramework(member) ? $"the generator does not follow {member.Name} here" : Foreign;

    private Callee CalleeOf(IMethodSymbol method, IOperation? instance, ITypeSymbol? constrained) => new(method, EvaluateIfGiven(instance))
    {
        IsExact = instance?.Syntax is BaseExpressionSyntax,
        Owner = constrained ?? instance?.Type,
    };

    private Argument ByValue(IOperation value) => new(NewCell(Evaluate(value)), value.Syntax);

    // They are evaluated as they are written, and passed as they are declared.
    private Argument[] ArgumentsOf(IReadOnlyList<IArgumentOperation> arguments)
    {
        var ordered = new Argument[arguments.Count];
        foreach (IArgumentOperation argument in arguments)
        {
            IParameterSymbol parameter = argument.Parameter ?? throw new BrokenCodeException();
            bool isShared = parameter.RefKind is RefKind.Ref or RefKind.Out;
            ordered[parameter.Ordinal] = isShared ? new Argument(Locate(argument.Value), argument.Syntax) : ByValue(argument.Value);
        }

        return ordered;
    }

    private Value CallDelegate(Value function, Argument[] arguments, SyntaxNode use)
    {
        if (function is not FunctionValue { Callee: var callee } known) return new Obstacle("it comes from a delegate that is not known");

        // A method group of an extension method holds its first argument.
        if (callee is { Method.IsExtensionMethod: true, Receiver: { } first })
        {
            arguments = [new Argument(NewCell(first), use), .. arguments];
            callee = callee with { Method = callee.Method.GetConstructedReducedFrom() ?? callee.Method, Receiver = null };
        }

        return Within(known.Frame, () => Call(callee, arguments, use));
    }

    /// <summary>Gives an <see cref="Obstacle"/> if the callee's code is not known.</summary>
    private Value Call(Callee callee, Argument[] arguments, SyntaxNode use)
    {
        if (sources.IsInProject(use)) entry = use.GetLocation();

        IMethodSymbol slot = callee.Method;
        if (slot.MethodKind == MethodKind.DelegateInvoke) return CallDelegate(callee.Receiver!, arguments, use);
        if (DslTypes.IsOurs(slot) && callee.Receiver is not ObjectValue) return Build(callee, arguments, use);
        if (callee.Receiver is not ObjectValue && FrameworkCalls.Knows(slot))
        {
            return new FrameworkCalls(this, use).Call(slot, callee.Receiver, arguments) ?? new Obstacle(ReasonWhyClosed(slot));
        }

        if (callee.Body is { } lambda) return Enter(slot, lambda, frame, arguments, use);
        if (Dispatch(callee) is not { } method) return new Obstacle("it can be overridden, and the type of its object is not known");
        if (sources.DefinitionOf(method) is not { } definition) return new Obstacle(ReasonWhyClosed(method));
        if (sources.BodyOf(definition) is not { } body) return CallAutomatic(method, definition, callee.Receiver, arguments, use);

        // A local function shares the variables around it.
        Frame inner = method.MethodKind == MethodKind.LocalFunction ? frame : FrameOf(method, definition, callee.Receiver);
        return Enter(definition, body, Bind(inner, definition.TypeParameters, slot.TypeArguments), arguments, use);
    }

    private IMethodSymbol? Dispatch(Callee callee)
    {
        if (callee.IsExact || !Symbols.IsOverridable(callee.Method)) return callee.Method;

        ITypeSymbol? declared = callee.Owner is { } owner ? Resolve(owner) : null;
        bool isFinal = callee.Method.IsStatic || declared is { IsSealed: true };
        ITypeSymbol? actual = (callee.Receiver as ObjectValue)?.Type ?? (isFinal ? declared : null);
        return actual is INamedTypeSymbol named ? Symbols.Dispatch(callee.Method, Resolve(callee.Method.ContainingType), named) : null;
    }

    /// <summary>What a member sees before its parameters: its object, and the type arguments of the types around it.</summary>
    private Frame FrameOf(ISymbol member, ISymbol definition, Value? receiver)
    {
        Frame inner = Frame.Empty with { Self = receiver };
        IEnumerable<(INamedTypeSymbol, INamedTypeSymbol)> containers =
            Signatures.Containers(definition).Zip(Signatures.Containers(member), ValueTuple.Create);
        foreach ((INamedTypeSymbol open, INamedTypeSymbol type) in containers)
        {
            inner = Bind(inner, open.TypeParameters, type.TypeArguments);
        }

        if (receiver is ObjectValue known) inner = inner with { Variables = inner.Variables.SetItems(known.Captured) };
        bool extends = receiver is not null && definition.ContainingType.ExtensionParameter is not null;
        return extends ? inner.With(definition.ContainingType.ExtensionParameter!, NewCell(receiver!)) : inner;
    }

    private Frame Bind(Frame inner, IReadOnlyList<ITypeParameterSymbol> parameters, IReadOnlyList<ITypeSymbol> arguments)
    {
        for (int i = 0; i < parameters.Count; i++) inner = inner.With(parameters[i], NewCell(new KnownValue(Resolve(arguments[i]))));
        return inner;
    }

    private Value Enter(IMethodSymbol definition, IOperation body, Frame inner, Argument[] arguments, SyntaxNode use)
    {
        if (definition.IsAsync || definition.ReturnsByRef || definition.Parameters.Length != arguments.Length) return new Obstacle();
        if (!IsIterator(body))
        {
            Value? Run() => Execute(body) ?? (definition.ReturnsVoid ? null : throw new BrokenCodeException());
            return Nest(WithArguments(inner, definition, arguments), Run, use);
        }

        // Each enumeration starts from the arguments afresh.
        bool Enumerate(Sink sink)
        {
            Argument[] copies = Array.ConvertAll(arguments, argument => argument with { Slot = NewCell(argument.Value) });
            return Nest(WithArguments(inner, definition, copies) with { Yield = sink }, () => Execute(body), use) is not JumpValue;
        }

        var code = new FunctionValue(
            new Callee(definition, inner.Self) { Body = (IBlockOperation)body }, WithArguments(inner, definition, arguments));
        return new SequenceValue(Enumerate, [code]);
    }

    private static Frame WithArguments(Frame inner, IMethodSymbol definition, Argument[] arguments) =>
        definition.Parameters.Aggregate(inner, (known, parameter) => known.With(parameter, arguments[parameter.Ordinal].Slot));

    private Value Nest(Frame inner, Func<Value?> run, SyntaxNode use)
    {
        if (nesting == MostNestedCalls) throw Error(Descriptors.Unreadable, use, Quote(use), "it recurses too deeply").AsFatal();

        nesting++;
        try
        {
            return Within(inner, run);
        }
        finally
        {
            nesting--;
        }
    }

    private ITypeSymbol? BoundType(ITypeSymbol parameter) => (frame.Find(parameter)?.Read() as KnownValue)?.Constant as ITypeSymbol;

    /// <summary>The type with the type arguments of the running code put in.</summary>
    public ITypeSymbol Resolve(ITypeSymbol type)
    {
        if (type is ITypeParameterSymbol) return BoundType(type) ?? type;
        if (type is not INamedTypeSymbol { IsGenericType: true, TypeKind: not TypeKind.Error, IsExtension: false } named) return type;

        INamedTypeSymbol open = named.ContainingType is { } outer
            ? Resolve(outer).GetTypeMembers(named.Name, named.Arity)[0]
            : named.OriginalDefinition;
        return named.Arity == 0 ? open : open.Construct([.. named.TypeArguments.Select(Resolve)]);
    }
}
