using Microsoft.CodeAnalysis;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Framework;

/// <summary>One call of the framework, with the receiver first among its operands.</summary>
internal sealed record FrameworkCall(IMethodSymbol Method, Value[] Operands, ITypeSymbol[] Types)
{
    public string Name => Method.Name;

    public ITypeSymbol Result => Method.ReturnType;

    public bool IsDelegate(int operand) => operand < Types.Length && Types[operand].TypeKind == TypeKind.Delegate;

    /// <summary>How many arguments an operand that is a delegate takes.</summary>
    public int ArityOf(int operand) => ((INamedTypeSymbol)Types[operand]).DelegateInvokeMethod!.Parameters.Length;
}

/// <summary>What the framework's members mean, where their source cannot be read. Each gives null for what it does not follow.</summary>
internal sealed class FrameworkCalls(Evaluator evaluator, SyntaxNode use)
{
    private static readonly string[] Queries = ["Enumerable", "ImmutableArrayExtensions"];

    private static readonly string[] Others =
    [
        "Lazy", "Nullable", "KeyValuePair", "IGrouping", "Math", "MemoryExtensions", "CollectionExtensions", "IReadOnlyDictionary",
    ];

    public static bool Knows(IMethodSymbol method)
    {
        INamedTypeSymbol type = method.ContainingType;
        bool isListed = Queries.Contains(type.Name) || Others.Contains(type.Name) || CollectionTypes.KindOf(type) is not null;
        return isListed && CollectionTypes.IsInFramework(type);
    }

    public Value? Call(IMethodSymbol method, Value? receiver, Argument[] arguments)
    {
        IEnumerable<Value> given = arguments.Where((_, i) => method.Parameters[i].RefKind != RefKind.Out)
            .Select(argument => argument.Value);
        IEnumerable<ITypeSymbol> types = method.Parameters.Select(parameter => parameter.Type);
        FrameworkCall call = receiver is null
            ? new(method, [.. given], [.. types])
            : new(method, [receiver, .. given], [method.ContainingType, .. types]);
        return method.ContainingType.Name switch
        {
            var type when Queries.Contains(type) => new Linq(evaluator, use).Call(call),
            "Math" => CallMath(call),
            "Nullable" => CallNullable(call),
            "Lazy" when call is { Name: "get_Value", Operands: [LazyValue lazy] } => lazy.Made ??= evaluator.Apply(lazy.Factory, [], use),
            "KeyValuePair" => CallPair(call),
            "IGrouping" => (receiver as ListValue)?.Key,
            _ when call.Operands is [ListValue { Kind: ListKind.Dictionary } dictionary, ..] =>
                new Dictionaries(evaluator).Call(call, dictionary, arguments),
            _ => new Lists(evaluator, use).Call(call),
        };
    }

    public Value? Create(INamedTypeSymbol type, IMethodSymbol constructor, Argument[] arguments)
    {
        Value[] given = Array.ConvertAll(arguments, argument => argument.Value);
        bool isEmpty = constructor.Parameters.All(parameter => parameter.Type.SpecialType == SpecialType.System_Int32);
        return (type.Name, given) switch
        {
            ("Lazy", [var factory, ..]) when constructor.Parameters[0].Type.TypeKind == TypeKind.Delegate => new LazyValue(factory),
            ("KeyValuePair", [_, _]) => new TupleValue(given),
            ("Dictionary", _) when isEmpty => evaluator.NewList(ListKind.Dictionary, type),
            ("List", _) when isEmpty => evaluator.NewList(ListKind.Growable, type),
            ("List", [var items]) => new Linq(evaluator, use).AddAll(evaluator.NewList(ListKind.Growable, type), items),
            _ => null,
        };
    }

    public Value? Read(ISymbol field) => field is { Name: "Empty", ContainingType.Name: "ImmutableArray" or "ImmutableList" }
        ? evaluator.NewList(ListKind.Immutable, field.ContainingType)
        : null;

    private static KnownValue? CallMath(FrameworkCall call) => (call.Name, call.Operands) switch
    {
        _ when call.Result.SpecialType != SpecialType.System_Int32 => null,
        (nameof(Math.Abs), [KnownValue { Constant: int a and > int.MinValue }]) => new KnownValue(Math.Abs(a)),
        (nameof(Math.Min), [KnownValue { Constant: int a }, KnownValue { Constant: int b }]) => new KnownValue(Math.Min(a, b)),
        (nameof(Math.Max), [KnownValue { Constant: int a }, KnownValue { Constant: int b }]) => new KnownValue(Math.Max(a, b)),
        _ => null,
    };

    private static Value? CallNullable(FrameworkCall call) => (call.Name, call.Operands) switch
    {
        ("get_Value", [var value]) => value,
        ("get_HasValue", [HiddenValue hidden]) => hidden with { Identity = (hidden.Identity, call.Name) },
        ("get_HasValue", [var value]) => new KnownValue(value is not KnownValue { Constant: null }),
        ("GetValueOrDefault", [KnownValue { Constant: null }, var otherwise]) => otherwise,
        ("GetValueOrDefault", [not (HiddenValue or KnownValue { Constant: null }) and var value, ..]) => value,
        _ => null,
    };

    private static Value? CallPair(FrameworkCall call) => (call.Name, call.Operands) switch
    {
        ("Create", [_, _]) => new TupleValue(call.Operands),
        ("get_Key", [TupleValue pair]) => pair.Items[0],
        ("get_Value", [TupleValue pair]) => pair.Items[1],
        _ => null,
    };
}
