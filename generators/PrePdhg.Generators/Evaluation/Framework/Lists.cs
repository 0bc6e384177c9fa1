using Microsoft.CodeAnalysis;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Framework;

/// <summary>The members of arrays, spans, lists and their immutable relatives.</summary>
internal sealed class Lists(Evaluator evaluator, SyntaxNode use)
{
    private readonly Linq linq = new(evaluator, use);

    public Value? Call(FrameworkCall call) => (call.Name, call.Operands) switch
    {
        ("Empty", []) => NewList(call),
        ("CreateBuilder", _) => NewList(call),
        ("Create", [var items]) when CollectionTypes.KindOf(call.Method.OriginalDefinition.Parameters[0].Type) is not null =>
            Copy(call, items),
        ("Create", _) when call.Method.OriginalDefinition.Parameters.All(parameter => parameter.Type is ITypeParameterSymbol) =>
            linq.AddAll(NewList(call), Linq.Of(call.Operands)),
        ("CreateRange" or "ToArray" or "ToImmutableArray" or "ToImmutableList" or "ToImmutable" or "ToBuilder", [var items]) =>
            Copy(call, items),
        ("MoveToImmutable" or "DrainToImmutable", [ListValue builder]) => Drain(call, builder),
        ("AsSpan" or "AsReadOnly" or "GetEnumerator", [ListValue or SequenceValue]) => call.Operands[0],
        ("ConvertAll", [var items, var convert]) => Copy(call, linq.Select(items, convert, isIndexed: false)),
        ("FindAll", [var items, var test]) => Copy(call, linq.Where(items, test, isIndexed: false)),
        ("ForEach", [var items, var action]) => RunForEach(items, action),
        (_, [ListValue { Loss: null } list, ..]) => Read(call, list) ?? Change(call, list),
        _ => null,
    };

    private ListValue NewList(FrameworkCall call) =>
        evaluator.NewList(CollectionTypes.KindOf(call.Result) ?? ListKind.Immutable, call.Result);

    private ListValue Copy(FrameworkCall call, Value items) => linq.AddAll(NewList(call), items);

    private ListValue Drain(FrameworkCall call, ListValue builder)
    {
        ListValue all = Copy(call, builder);
        builder.RemoveRange(0, builder.Cells.Count);
        return all;
    }

    private KnownValue RunForEach(Value items, Value action)
    {
        evaluator.Enumerate(linq.Select(items, action, isIndexed: false), _ => true, use);
        return KnownValue.Null;
    }

    private Value? Read(FrameworkCall call, ListValue list) => (call.Name, call.Operands) switch
    {
        ("get_Length" or "get_Count", _) => list.IsCounted ? new KnownValue(list.Cells.Count) : new HiddenValue(use),
        ("get_IsEmpty", _) when list.IsCounted => new KnownValue(list.Cells.Count == 0),
        ("Slice" or "GetRange" or "AsSpan", [_, KnownValue { Constant: int start }]) => Slice(call, list, start, list.Cells.Count - start),
        ("Slice" or "GetRange" or "AsSpan", [_, KnownValue { Constant: int start }, KnownValue { Constant: int count }]) =>
            Slice(call, list, start, count),
        _ => null,
    };

    private ListValue? Slice(FrameworkCall call, ListValue list, int start, int count) =>
        list.IsCounted && start >= 0 && count >= 0 && start + count <= list.Cells.Count
            ? evaluator.Slice(list, start, count, isView: call.Result.IsRefLikeType)
            : null;

    // An immutable list has the methods of the others, and gives the changed list in a copy.
    private Value? Change(FrameworkCall call, ListValue list)
    {
        bool copies = CollectionTypes.KindOf(call.Method.ContainingType) == ListKind.Immutable;
        if (!copies && !call.Method.ReturnsVoid) return null;

        ListValue changed = copies ? Copy(call, list) : list;
        return !ChangeInPlace(call, changed) ? null : copies ? changed : KnownValue.Null;
    }

    private bool ChangeInPlace(FrameworkCall call, ListValue list)
    {
        bool IsPlace(int place, int end) => list.IsCounted && place >= 0 && place < end;
        bool resizes = list.Kind != ListKind.Fixed;
        switch (call.Name, call.Operands)
        {
            case ("Add", [_, var item]) when resizes:
                list.Add(item);
                return true;
            case ("AddRange", [_, var items]) when resizes:
                linq.AddAll(list, items);
                return true;
            case ("Insert", [_, KnownValue { Constant: int place }, var item]) when resizes
                && (place == 0 || IsPlace(place, list.Cells.Count + 1)):
                list.Insert(place, item);
                return true;
            case ("RemoveAt", [_, KnownValue { Constant: int place }]) when resizes && IsPlace(place, list.Cells.Count):
                list.RemoveRange(place, 1);
                return true;
            case ("SetItem", [_, KnownValue { Constant: int place }, var item]) when IsPlace(place, list.Cells.Count):
                list.Cells[place].Write(item);
                return true;
            case ("Clear", [_]) when resizes:
                list.RemoveRange(0, list.Cells.Count);
                return true;
            case ("Fill", [_, var item]) when list.IsCounted:
                list.Cells.ForEach(cell => cell.Write(item));
                return true;
            case ("Reverse", [_]):
                Value[] before = list.Items;
                for (int i = 0; i < before.Length; i++) list.Cells[i].Write(before[before.Length - 1 - i]);
                return true;
            default:
                return false;
        }
    }
}
