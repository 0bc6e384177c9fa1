using Microsoft.CodeAnalysis;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Framework;

// The operators that put items together, by their places or by keys that are constants.
internal sealed partial class Linq
{
    private Value? Group(FrameworkCall call) => (call.Name, call.Operands) switch
    {
        ("Chunk", [var items, KnownValue { Constant: int size and > 0 }]) => Query(call, sink => Chunk(call, items, size, sink)),
        ("GroupBy", _) when HasPlainKeys(call) => Query(call, sink => GroupBy(call).All(group => sink(group))),
        ("ToDictionary", _) when HasPlainKeys(call) => ToDictionary(call),
        _ => null,
    };

    /// <summary>Whether the call takes a key, and perhaps a value, from each item, and keys are equal when their constants are.</summary>
    private static bool HasPlainKeys(FrameworkCall call)
    {
        int count = call.Operands.Length;
        if (count is not (2 or 3) || !Enumerable.Range(1, count - 1).All(at => call.IsDelegate(at) && call.ArityOf(at) == 1)) return false;

        ITypeSymbol key = call.Method.TypeArguments[1];
        return key.TypeKind == TypeKind.Enum
            || key.SpecialType is SpecialType.System_Int32 or SpecialType.System_String or SpecialType.System_Boolean;
    }

    private bool Chunk(FrameworkCall call, Value items, int size, Sink sink)
    {
        ITypeSymbol array = ((INamedTypeSymbol)call.Result).TypeArguments[0];
        ListValue? chunk = null;
        bool wantsMore = Each(WithoutEffects(items), (item, index) =>
        {
            if (index is not KnownValue) throw evaluator.CannotFollow(use);

            chunk ??= evaluator.NewList(ListKind.Fixed, array);
            chunk.Add(item);
            if (chunk.Cells.Count < size) return true;

            ListValue full = chunk;
            chunk = null;
            return sink(full);
        });
        return wantsMore && (chunk is null || sink(chunk));
    }

    private ListValue[] GroupBy(FrameworkCall call) => [.. Keyed(call).GroupBy(entry => entry.Key.Constant).Select(entries =>
    {
        ListValue group = evaluator.NewList(ListKind.Immutable, null);
        group.Key = entries.First().Key;
        foreach ((_, Value value) in entries) group.Add(value);
        return group;
    })];

    private ListValue? ToDictionary(FrameworkCall call)
    {
        ListValue dictionary = evaluator.NewList(ListKind.Dictionary, call.Result);
        return Keyed(call).All(entry => Dictionaries.Set(dictionary, entry.Key, entry.Value)) ? dictionary : null;
    }

    private (KnownValue Key, Value Value)[] Keyed(FrameworkCall call)
    {
        TupleValue Entry(Value item) => new(Apply(call.Operands[1], item), call.Operands is [_, _, var value] ? Apply(value, item) : item);

        ListValue entries = Buffer(Query(call, sink => Each(call.Operands[0], (item, _) => sink(Entry(item)))));
        return Array.ConvertAll(entries.Items, entry => entries.IsCounted && entry is TupleValue { Items: [KnownValue key, var value] }
            ? (key, value)
            : throw evaluator.CannotFollow(use));
    }
}
