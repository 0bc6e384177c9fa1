using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Evaluation.Skipping;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

// Statements. Each gives the value that it returns or the jump that it makes, and null if the next one follows.
internal sealed partial class Evaluator
{
    public ReadException CannotFollow(SyntaxNode statement)
    {
        bool isLong = statement is StatementSyntax && sources.IsInProject(statement);
        Location place = isLong ? statement.GetFirstToken().GetLocation() : LocationOf(statement);
        return new ReadException(Descriptors.ControlFlow, place, Subject.NameOf(subject.Declaration));
    }

    private static bool Leaves(IOperation part, IOperation statement) => part switch
    {
        IAnonymousFunctionOperation or ILocalFunctionOperation => false,
        IReturnOperation => true,
        IBranchOperation { BranchKind: BranchKind.GoTo } jump =>
            !jump.Target.DeclaringSyntaxReferences.Any(label => statement.Syntax.Span.Contains(label.Span)),
        IBranchOperation jump => jump.GetCorrespondingOperation() is not { } target || !statement.Syntax.Span.Contains(target.Syntax.Span),
        _ => part.ChildOperations.Any(child => Leaves(child, statement)),
    };

    private static bool IsDeclaredIn(IOperation code, IOperation target) =>
        Effects.VariableOf(target) is { Locations: [var declared] }
        && declared.SourceTree == code.Syntax.SyntaxTree
        && code.Syntax.Span.Contains(declared.SourceSpan);

    // Only a statement that jumps out of itself or assigns structure has to be understood. Any other may be anything at all.
    private Stake StakeOfRunning(IOperation statement)
    {
        if (Leaves(statement, statement) || AssignsStructure(statement, IsStructure)) return Stake.Certain;
        if (!types.Reach.Holders) return Stake.None;

        bool MayChangeStructure(IInvocationOperation call) =>
            call.TargetMethod.MethodKind == MethodKind.DelegateInvoke
            || call.Arguments.Select(argument => argument.Value).Append(call.Instance).Any(operand => MayHold(operand?.Type));

        bool isLikely = AssignsStructure(statement, MayHold) || sources.EffectsOf(statement).Commands.Exists(MayChangeStructure);
        return isLikely ? Stake.Likely : Stake.Speculative;
    }

    private bool AssignsStructure(IOperation code, Func<ITypeSymbol?, bool> isStructure) => sources.EffectsOf(code).Targets.Exists(
        target => target is not IDiscardOperation
            && target.Parent is IAssignmentOperation
            && isStructure(target.Type)
            && !IsDeclaredIn(code, target));

    private Value? Execute(IOperation statement)
    {
        Step(statement.Syntax);
        switch (statement)
        {
            case IThrowOperation:
                throw new ThrowingPathException();
            case IReturnOperation { Kind: OperationKind.YieldReturn } yielding:
                Value item = Evaluate(yielding.ReturnedValue ?? throw new BrokenCodeException());
                return (frame.Yield ?? throw new BrokenCodeException())(item) ? null : new JumpValue(BranchKind.None);
            case IReturnOperation exit:
                return EvaluateIfGiven(exit.ReturnedValue) ?? KnownValue.Null;
            case IBranchOperation { BranchKind: BranchKind.Break or BranchKind.Continue } jump:
                return new JumpValue(jump.BranchKind);
            case IBlockOperation block when block.Operations.Any(part => part is ILabeledOperation { IsImplicit: false })
                && StakeOfRunning(block) != Stake.Certain:
                Skip(block);
                return null;
            case IBlockOperation block:
                DeclareAll(block.Locals, block.Syntax);
                Value? outcome = ExecuteAll(block.Operations);
                Dispose(ValuesOf(block.Locals.Where(local => local.IsUsing)), block.Syntax);
                return outcome;
            case IVariableDeclarationGroupOperation or IVariableDeclarationOperation or IUsingDeclarationOperation or ILabeledOperation:
                return ExecuteAll(statement.ChildOperations);
            case IVariableDeclaratorOperation local:
                Initialise(local);
                return null;
            case IExpressionStatementOperation expression:
                Evaluate(expression.Operation);
                return null;
            case ILocalFunctionOperation or IEmptyOperation:
                return null;
            case IConditionalOperation choice:
                Value condition = Evaluate(choice.Condition);
                return condition is KnownValue ? Branch(choice, condition) : RunIfWorthIt(choice, () => Branch(choice, condition));
            default:
                return RunIfWorthIt(statement, () => Follow(statement));
        }
    }

    private void Initialise(IVariableDeclaratorOperation local)
    {
        if (local.Initializer?.Value is not { } initial) return;

        if (local.Symbol.IsRef) frame = frame.With(local.Symbol, Locate(initial));
        else Locate(local.Symbol, local).Write(Evaluate(initial));
    }

    private Value? RunIfWorthIt(IOperation statement, Func<Value?> run)
    {
        Stake stake = StakeOfRunning(statement);
        if (stake == Stake.Certain) return run();

        if (Attempt(stake, () => run() ?? KnownValue.Null, out Finding? cause) is Obstacle) Skip(statement, cause: cause);
        return null;
    }

    private Value? Branch(IConditionalOperation choice, Value condition) =>
        (Holds(condition) ? choice.WhenTrue : choice.WhenFalse) is { } taken ? Execute(taken) : null;

    private Value? Follow(IOperation statement)
    {
        switch (statement)
        {
            case ISwitchOperation choice:
                DeclareAll(choice.Locals, choice.Syntax);
                Value? result = Choose(choice) is { } section ? ExecuteAll(section.Body) : null;
                return result is JumpValue { Kind: BranchKind.Break } ? null : result;
            case IForEachLoopOperation { IsAsynchronous: false } loop:
                return RunForEach(loop);
            case IForLoopOperation loop:
                DeclareAll(loop.Locals, loop.Syntax);
                return ExecuteAll(loop.Before) ?? RunWhile(loop, loop.Condition, loop.AtLoopBottom, testsFirst: true);
            case IWhileLoopOperation loop:
                return RunWhile(loop, loop.Condition, [], loop.ConditionIsTop);
            case IUsingOperation scope:
                return RunUsing(scope);
            case ILockOperation scope:
                return Execute(scope.Body);
            case IInvalidOperation:
                throw new BrokenCodeException();
            default:
                throw CannotFollow(statement.Syntax);
        }
    }

    private Value? RunUsing(IUsingOperation scope)
    {
        DeclareAll(scope.Locals, scope.Syntax);
        bool declares = scope.Resources is IVariableDeclarationGroupOperation;
        if (declares) Execute(scope.Resources);

        Value[] resources = declares ? ValuesOf(scope.Locals) : [Evaluate(scope.Resources)];
        Value? outcome = Execute(scope.Body);
        Dispose(resources, scope.Syntax);
        return outcome;
    }

    private Value[] ValuesOf(IEnumerable<ILocalSymbol> locals) => [.. locals.Select(local => frame.Find(local)!.Read())];

    private void Dispose(Value[] resources, SyntaxNode scope)
    {
        if (resources.Length == 0) return;

        exposure.Expose(new TupleValue(resources));
        IEnumerable<ISymbol> members = resources.OfType<ObjectValue>().SelectMany(known => Symbols.Lineage(known.Type))
            .SelectMany(type => type.GetMembers());
        exposure.RunExposedCode(
            members.OfType<IMethodSymbol>().Where(method => method.Name.EndsWith("Dispose", StringComparison.Ordinal)), scope);
    }

    private Value? RunForEach(IForEachLoopOperation loop)
    {
        Value sequence = Evaluate(loop.Collection);
        Frame own = frame;
        Value? exit = null;
        Value? RunBody(Value item)
        {
            if (loop.LoopControlVariable is IVariableDeclaratorOperation variable) Declare(variable.Symbol, item);
            else Locate(loop.LoopControlVariable).Write(item);
            return exit = ExitOf(loop);
        }

        // An iterator is in its own frame when it yields.
        bool Take(Value item)
        {
            Within(own, () => RunBody(item));
            return exit is null;
        }

        Enumerate(sequence, Take, loop.Syntax);
        return AfterLoop(exit);
    }

    private Value? RunWhile(ILoopOperation loop, IOperation? condition, IEnumerable<IOperation> advance, bool testsFirst)
    {
        Value? exit = null;
        bool Round() => (exit = ExitOf(loop) ?? ExecuteAll(advance)) is null;
        bool UncountedRound()
        {
            bool goesOn = Round();
            Skip(condition!);
            return goesOn;
        }

        for (int round = 0; round <= MostItems; round++)
        {
            Value goesOn = condition is not null && (testsFirst || round > 0) ? Evaluate(condition) : new KnownValue(true);
            if (goesOn is HiddenValue hidden) Repeat(hidden, loop.Syntax, UncountedRound);
            if (TruthOf(goesOn) != true || !Round()) return AfterLoop(exit);
        }

        throw CannotFollow(loop.Syntax);
    }

    /// <summary>Runs a loop's body, and gives what ends the loop, if anything does.</summary>
    private Value? ExitOf(ILoopOperation loop) =>
        Execute(loop.Body) is { } exit and not JumpValue { Kind: BranchKind.Continue } ? exit : null;

    private static Value? AfterLoop(Value? exit) => exit is JumpValue { Kind: BranchKind.Break } ? null : exit;

    private Value? ExecuteAll(IEnumerable<IOperation> all) => all.Select(Execute).FirstOrDefault(result => result is not null);
}
