using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Evaluation.Skipping;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

/// <summary>What all readings of one declaration share.</summary>
internal sealed record Subject(IMethodSymbol Declaration, Sources Sources, Places Places)
{
    /// <summary>What errors call the declaration.</summary>
    public static string NameOf(IMethodSymbol declaration) => $"{declaration.ContainingType.Name}.{declaration.Name}";
}

/// <summary>
/// Runs a declaration as far as it can be run without its data. Where a run-time condition picks between blocks,
/// <see cref="Choices"/> picks one. Code that only computes data is skipped, and <see cref="Exposure"/> forgets what it may change.
/// </summary>
internal sealed partial class Evaluator(Subject subject, DslTypes types, Choices choices, Rounds rounds)
{
    private const int MostSteps = 500_000;
    private const int MostSpeculativeSteps = 10_000;

    private readonly Sources sources = subject.Sources;
    private readonly Exposure exposure = new(subject.Sources, rounds);
    private Frame frame = Frame.Empty;
    private int stepsLeft = MostSteps;
    private bool isSpeculating;

    /// <summary>The last code of the project that ran. Errors in a library's code are reported there.</summary>
    private Location entry = subject.Declaration.Locations[0];

    public Rounds Rounds => rounds;

    /// <summary>The problem along the current choices; none if that path throws.</summary>
    public Node? Run(IMethodSymbol definition, IOperation body)
    {
        foreach (IParameterSymbol parameter in definition.Parameters)
        {
            Declare(parameter, new HiddenValue(Sources.SyntaxOf(parameter)!, HiddenValue.Parameter) { Label = parameter.Name });
        }

        try
        {
            return AsBlock(Execute(body) ?? throw new BrokenCodeException(), body.Syntax);
        }
        catch (ThrowingPathException)
        {
            return null;
        }
    }

    public ReadException Error(DiagnosticDescriptor descriptor, SyntaxNode place, params string[] arguments) =>
        new(descriptor, LocationOf(place), [Subject.NameOf(subject.Declaration), .. arguments]);

    /// <summary>Counts a step, so that no code keeps the compiler busy for long.</summary>
    public void Step(SyntaxNode code)
    {
        Interruption.Check();
        if (--stepsLeft < 0) throw CannotFollow(code).AsFatal();
    }

    private Location LocationOf(SyntaxNode syntax) => sources.IsInProject(syntax) ? syntax.GetLocation() : entry;

    private bool IsStructure(ITypeSymbol? type) => types.IsStructure(type, BoundType);

    private bool MayHold(ITypeSymbol? type) => types.MayHold(type, BoundType);

    /// <summary>Whether a run-time choice between values of this type is followed each way.</summary>
    private bool IsChosen(ITypeSymbol? type) => IsStructure(type) || (types.Reach.Holders && MayHold(type));

    private Value Evaluate(IOperation operation)
    {
        Step(operation.Syntax);
        if (operation.ConstantValue is { HasValue: true, Value: var constant })
        {
            string? name = NameOfConstant(operation);
            return new KnownValue(constant) { Label = name, Origin = name is null ? operation.Syntax : null };
        }

        return operation switch
        {
            IThrowOperation => throw new ThrowingPathException(),
            ILocalReferenceOperation local => Lookup(local.Local, local),
            IParameterReferenceOperation parameter => Lookup(parameter.Parameter, parameter),
            IInstanceReferenceOperation self => InstanceOf(self),
            IConditionalAccessInstanceOperation => accessed!,
            IConversionOperation conversion => Convert(conversion),
            IDefaultValueOperation or IObjectCreationOperation when DslTypes.Is(operation.Type, "Values") =>
                new BlockValue(new Node(Leaf.Number)),
            IDefaultValueOperation => DefaultOf(operation.Type!, operation.Syntax),
            ITupleOperation tuple => new TupleValue([.. tuple.Elements.Select(Evaluate)]),
            IRangeOperation range => new RangeValue(EvaluateIfGiven(range.LeftOperand), EvaluateIfGiven(range.RightOperand)),
            IArrayCreationOperation { DimensionSizes: [var size] } array => Create(array, size),
            ICollectionExpressionOperation collection => Attempt(collection, StakeInFramework(collection.Type), () => Collect(collection)),
            IObjectCreationOperation or ITypeParameterObjectCreationOperation =>
                Attempt(operation, StakeOf(operation), () => Create(operation)),
            IAnonymousObjectCreationOperation anonymous => Create(anonymous),
            IWithOperation change => Attempt(change, StakeInFramework(change.Type), () => Change(change)),
            IDelegateCreationOperation function => Evaluate(function.Target),
            IAnonymousFunctionOperation lambda => new FunctionValue(new Callee(lambda.Symbol) { Body = lambda.Body }, frame),
            IMethodReferenceOperation group => new FunctionValue(CalleeOf(group.Method, group.Instance, group.ConstrainedToType), frame),
            ITranslatedQueryOperation query => Evaluate(query.Operation),
            IBinaryOperation binary => Operate(binary),
            IUnaryOperation unary => Operate(unary),
            IIsPatternOperation test => Test(test),
            IIsTypeOperation test => Test(test),
            IAssignmentOperation assignment => Assign(assignment),
            IIncrementOrDecrementOperation step => Increment(step),
            IConditionalOperation choice => Choose(choice),
            IConditionalAccessOperation access => Choose(access),
            ICoalesceOperation either => Coalesce(Evaluate(either.Value), either.WhenNull),
            ISwitchExpressionOperation choice => Choose(choice),
            IInvocationOperation call => Invoke(call),
            IArrayElementReferenceOperation { Indices: [var index] } element => Element(element, element.ArrayReference, index).Read(),
            IImplicitIndexerReferenceOperation element => Element(element, element.Instance, element.Argument).Read(),
            IMemberReferenceOperation member => Read(member),
            _ => Skip(operation),
        };
    }

    private static string? NameOfConstant(IOperation constant) => constant switch
    {
        IConversionOperation conversion => NameOfConstant(conversion.Operand),
        ILocalReferenceOperation local => local.Local.Name,
        IFieldReferenceOperation { Field: var field } when !Framework.CollectionTypes.IsInFramework(field) => field.Name,
        _ => null,
    };

    private Value? EvaluateIfGiven(IOperation? operation) => operation is null ? null : Evaluate(operation);

    /// <summary>Follows an expression as far as is worth it, and otherwise skips it.</summary>
    private Value Attempt(IOperation operation, Stake stake, Func<Value> follow, string? label = null)
    {
        Value result = Attempt(stake, follow, out Finding? cause);
        return result is Obstacle obstacle ? Skip(operation, obstacle.Reason, cause) with { Label = label } : result;
    }

    /// <summary>Gives an <see cref="Obstacle"/> if it fails. What was done by then is among what a skip forgets.</summary>
    private Value Attempt(Stake stake, Func<Value> follow, out Finding? cause)
    {
        cause = null;
        if (stake == Stake.None) return new Obstacle();
        if (stake == Stake.Certain) return follow();

        bool beginsSpeculation = stake == Stake.Speculative && !isSpeculating;
        int steps = stepsLeft;
        if (beginsSpeculation) (isSpeculating, stepsLeft) = (true, MostSpeculativeSteps);
        try
        {
            return follow();
        }
        catch (ReadException error) when (!error.IsFatal || beginsSpeculation)
        {
            cause = error.Finding;
            return new Obstacle();
        }
        catch (Exception error) when (isSpeculating && error is UndecidedException or BrokenCodeException)
        {
            return new Obstacle();
        }
        finally
        {
            if (beginsSpeculation) (isSpeculating, stepsLeft) = (false, steps - (MostSpeculativeSteps - stepsLeft) / 10);
        }
    }

    /// <summary>Leaves code to the run time, and forgets all that it may change.</summary>
    private HiddenValue Skip(IOperation code, string reason = HiddenValue.Computed, Finding? cause = null)
    {
        Effects effects = sources.EffectsOf(code);
        SpoilStaticArrays(effects);
        exposure.Skip(effects, frame, code.Syntax, cause);
        return new HiddenValue(code.Syntax, reason)
        {
            Cause = cause,
            IsBroken = code is IInvalidOperation or { Type.TypeKind: TypeKind.Error },
        };
    }

    private Value Within(Frame inner, Func<Value?> run)
    {
        Frame outer = frame;
        frame = inner;
        try
        {
            return run() ?? KnownValue.Null;
        }
        finally
        {
            frame = outer;
        }
    }
}
