using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Framework;

/// <summary>
/// LINQ's maps and filters. They are as lazy as the real ones, so their functions run in the same order. An operator that wants only
/// some items may or may not compute the others, so it is followed only where computing them has no effects.
/// </summary>
internal sealed partial class Linq(Evaluator evaluator, SyntaxNode use)
{
    public static SequenceValue Of(params Value[] items) => new(sink => items.All(item => sink(item)), items);

    public Value? Call(FrameworkCall call) => (call.Name, call.Operands) switch
    {
        ("Empty", []) => Of(),
        ("Range", [var first, var count]) =>
            Count(count, index => Constants.Fold(BinaryOperatorKind.Add, first, index) ?? new HiddenValue(use)),
        ("Repeat", [var item, var count]) => Count(count, _ => item) with { Parts = [item] },
        ("AsEnumerable" or "Cast", [var items]) => items,
        ("Select", [var items, var map]) => Select(items, map, isIndexed: call.ArityOf(1) == 2),
        ("Where", [var items, var test]) => Where(items, test, isIndexed: call.ArityOf(1) == 2),
        ("SelectMany", [_, _, ..]) => SelectMany(call),
        ("OfType", [var items]) => OfType(items, evaluator.Resolve(call.Method.TypeArguments[0])),
        ("Index", [var items]) => Query(call, sink => Each(items, (item, index) => sink(new TupleValue(index, item)))),
        ("Concat", [var first, var second]) => Concat(first, second),
        ("Append", [var items, var last]) => Concat(items, Of(last)),
        ("Prepend", [var items, var first]) => Concat(Of(first), items),
        ("DefaultIfEmpty", [var items, var otherwise]) => Query(call, sink => DefaultIfEmpty(items, otherwise, sink)),
        ("Take" or "Skip", [var items, var count]) when Constants.IsIntegral(call.Types[1]) =>
            Part(call, Takes(call), (_, index) => IsBelow(index, count)),
        ("TakeWhile" or "SkipWhile", [_, var test]) =>
            Part(call, Takes(call), (item, index) => Apply(test, item, call.ArityOf(1) == 2 ? index : null)),
        ("TakeLast" or "SkipLast", [_, _]) => PartFromEnd(call),
        ("Reverse", [var items]) => Reverse(items),
        ("Zip", [var first, var second]) => Zip(call, (a, b) => new TupleValue(a, b)),
        ("Zip", [_, _, var join]) when call.IsDelegate(2) => Zip(call, (a, b) => Apply(join, a, b)),
        ("Order" or "OrderDescending" or "Distinct", [_]) or ("OrderBy" or "OrderByDescending", [_, _]) =>
            Query(call, sink => Arrange(call).All(item => sink(item))),
        _ => Group(call) ?? Fold(call),
    };

    public SequenceValue Select(Value items, Value map, bool isIndexed) =>
        new(sink => Each(items, (item, index) => sink(Apply(map, item, isIndexed ? index : null))), [items, map]);

    public SequenceValue Where(Value items, Value test, bool isIndexed) =>
        new(
            sink => Each(items, (item, index) => !evaluator.Holds(Apply(test, item, isIndexed ? index : null)) || sink(item)),
            [items, test]);

    public ListValue AddAll(ListValue list, Value items)
    {
        Each(items, (item, _) =>
        {
            list.Add(item);
            return true;
        });
        return list;
    }

    private static bool Takes(FrameworkCall call) => call.Name.StartsWith("Take", StringComparison.Ordinal);

    private static SequenceValue Query(FrameworkCall call, Func<Sink, bool> enumerate) => new(enumerate, call.Operands);

    private Value Apply(Value function, params Value?[] arguments) => evaluator.Apply(function, [.. arguments.OfType<Value>()], use);

    /// <summary>Gives each item with its index, which is hidden once a loop of unknown length has given any.</summary>
    private bool Each(Value items, Func<Value, Value, bool> take)
    {
        int birth = evaluator.Rounds.Now;
        int? next = 0;
        return evaluator.Enumerate(items, item =>
        {
            evaluator.Step(use);
            Value index = next is { } known ? new KnownValue(known) : new HiddenValue(use);
            next = evaluator.Rounds.Outlives(birth) ? null : next + 1;
            return take(item, index);
        }, use);
    }

    private SequenceValue WithoutEffects(Value items) => new(
        sink =>
        {
            var watch = new Watch(evaluator.Rounds);
            bool isWhole = watch.During(() => evaluator.Enumerate(items, item => watch.Except(() => sink(item)), use));
            return watch.Writes.Count == 0 ? isWhole : throw evaluator.CannotFollow(use);
        },
        [items]);

    private ListValue Buffer(Value items) => AddAll(evaluator.NewList(ListKind.Immutable, null), WithoutEffects(items));

    private SequenceValue Count(Value count, Func<Value, Value> itemAt) => new(
        sink => count switch
        {
            KnownValue { Constant: int known } => Enumerable.Range(0, Math.Max(known, 0)).All(index => sink(itemAt(new KnownValue(index)))),
            HiddenValue hidden => evaluator.Repeat(hidden, use, () => sink(itemAt(new HiddenValue(use)))),
            _ => throw evaluator.CannotFollow(use),
        },
        []);

    private SequenceValue Concat(Value first, Value second) =>
        new(sink => evaluator.Enumerate(first, sink, use) && evaluator.Enumerate(second, sink, use), [first, second]);

    private SequenceValue SelectMany(FrameworkCall call) => Query(call, sink => Each(call.Operands[0], (item, index) =>
    {
        Value parts = Apply(call.Operands[1], item, call.ArityOf(1) == 2 ? index : null);
        return evaluator.Enumerate(parts, part => sink(call.Operands is [_, _, var join] ? Apply(join, item, part) : part), use);
    }));

    private SequenceValue OfType(Value items, ITypeSymbol type) =>
        new(sink => Each(items, (item, _) => !(evaluator.IsInstance(item, type) ?? evaluator.Holds(null)) || sink(item)), [items]);

    private bool DefaultIfEmpty(Value items, Value otherwise, Sink sink)
    {
        bool isEmpty = true;
        bool isWhole = Each(items, (item, _) =>
        {
            isEmpty = false;
            return sink(item);
        });
        return isEmpty ? sink(otherwise) : isWhole;
    }

    private Value IsBelow(Value index, Value count) =>
        Constants.Fold(BinaryOperatorKind.LessThan, index, count) ?? new HiddenValue(use);

    /// <summary>The items at the start that pass a test, or those after them.</summary>
    private SequenceValue Part(FrameworkCall call, bool takes, Func<Value, Value, Value> isAtStart) => Query(call, sink =>
    {
        (bool isStart, bool wantsMore) = (true, true);
        if (call is { Name: "Take", Operands: [_, KnownValue { Constant: int and <= 0 }] }) return true;

        Each(WithoutEffects(call.Operands[0]), (item, index) =>
        {
            isStart = isStart && evaluator.Holds(isAtStart(item, index));
            if (isStart == takes) wantsMore = sink(item);

            // Take does not ask for the item after its last.
            bool isFull = call.Name == "Take"
                && (index, call.Operands[1]) is (KnownValue { Constant: int at }, KnownValue { Constant: int count })
                && at + 1 == count;
            return wantsMore && !isFull && (isStart || !takes);
        });
        return wantsMore;
    });

    private SequenceValue PartFromEnd(FrameworkCall call)
    {
        Value count = call.Operands[1];
        FrameworkCall fromStart = call with { Operands = [Reverse(call.Operands[0]), count] };
        return Reverse(Part(fromStart, Takes(call), (_, index) => IsBelow(index, count)));
    }

    private SequenceValue Reverse(Value items) => new(
        sink =>
        {
            ListValue all = Buffer(items);
            all.Cells.Reverse();
            return evaluator.Enumerate(all, sink, use);
        },
        [items]);

    // A side that is hidden may end anywhere. Of two that are known, one is run first, so nothing may change what it has read.
    private SequenceValue Zip(FrameworkCall call, Func<Value, Value, Value> join) => Query(call, sink =>
    {
        bool swaps = call.Operands is [HiddenValue or ListValue, not (HiddenValue or ListValue), ..] or [HiddenValue, ListValue, ..];
        (Value leader, Value other) = swaps ? (call.Operands[1], call.Operands[0]) : (call.Operands[0], call.Operands[1]);
        (Watch early, Watch late) = (new Watch(evaluator.Rounds), new Watch(evaluator.Rounds));
        ListValue? partners = other is HiddenValue ? null : early.During(() => Buffer(other));
        int birth = evaluator.Rounds.Now;
        bool wantsMore = true;
        late.During(() => Each(WithoutEffects(leader), (item, index) =>
        {
            Value? partner = partners is null ? HiddenPartner((HiddenValue)other, birth) : Partner(partners, index);
            return partner is not null && (wantsMore = sink(swaps ? join(partner, item) : join(item, partner)));
        }));
        return early.Reads.Overlaps(late.Writes) ? throw evaluator.CannotFollow(use) : wantsMore;
    });

    private HiddenValue? HiddenPartner(HiddenValue items, int birth) =>
        evaluator.Rounds.Outlives(birth) || evaluator.Holds(null) ? items.Another() : null;

    private Value? Partner(ListValue items, Value index) => items.IsCounted && index is KnownValue { Constant: int place }
        ? items.Items.ElementAtOrDefault(place)
        : items.Items.ElementAtOrDefault(evaluator.Pick(null, "partner", items.Cells.Count + 1));

    private IEnumerable<Value> Arrange(FrameworkCall call)
    {
        ListValue all = Buffer(call.Operands[0]);
        int KeyOf(Value item)
        {
            Value key = call.Operands is [_, var select] ? Apply(select, item) : item;
            return all.IsCounted && key is KnownValue { Constant: int known } ? known : throw evaluator.CannotFollow(use);
        }

        return call.Name switch
        {
            "Distinct" => all.Items.GroupBy(KeyOf).Select(group => group.First()),
            "Order" or "OrderBy" => all.Items.OrderBy(KeyOf),
            _ => all.Items.OrderByDescending(KeyOf),
        };
    }
}
