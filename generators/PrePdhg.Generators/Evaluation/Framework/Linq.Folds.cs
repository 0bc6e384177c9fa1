using Microsoft.CodeAnalysis;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Framework;

// The operators that enumerate at once.
internal sealed partial class Linq
{
    private Value? Fold(FrameworkCall call)
    {
        if (call.Operands is not [var source, ..]) return null;

        bool filters = call.Operands.Length == 2 && call.IsDelegate(1);
        Value Filtered() => filters ? Where(source, call.Operands[1], isIndexed: false) : source;
        bool isPlain = call.Operands.Length == 1 || filters;
        return (call.Name, call.Operands) switch
        {
            ("ToArray" or "ToList", [_]) => AddAll(evaluator.NewList(CollectionTypes.KindOf(call.Result)!.Value, call.Result), source),
            ("Aggregate", [_, var step]) => Aggregate(source, null, step),
            ("Aggregate", [_, var seed, var step]) => Aggregate(source, seed, step),
            ("Aggregate", [_, var seed, var step, var finish]) => Apply(finish, Aggregate(source, seed, step)),
            ("First" or "FirstOrDefault", _) when isPlain => First(Filtered()) ?? Missing(call),
            ("Last" or "LastOrDefault" or "Single" or "SingleOrDefault", _) when isPlain =>
                Buffer(Filtered()).Items.LastOrDefault() ?? Missing(call),
            ("ElementAt", [_, var place]) when Constants.IsIntegral(call.Types[1]) =>
                First(Part(call, takes: false, (_, index) => IsBelow(index, place))) ?? Missing(call),
            ("Any", _) when isPlain => new KnownValue(First(Filtered()) is not null),
            ("All", [_, var test]) => new KnownValue(Each(source, (item, _) => evaluator.Holds(Apply(test, item)))),
            ("Count", _) when isPlain => Buffer(Filtered()) is { IsCounted: true } all
                ? new KnownValue(all.Cells.Count)
                : new HiddenValue(use),
            ("Sum" or "Min" or "Max", _) when isPlain && call.Result.SpecialType == SpecialType.System_Int32 =>
                Reduce(call.Name, Buffer(filters ? Select(source, call.Operands[1], isIndexed: false) : source)),
            _ => null,
        };
    }

    private static Value? Missing(FrameworkCall call) =>
        call.Name.EndsWith("OrDefault", StringComparison.Ordinal) ? Constants.DefaultOf(call.Result) : throw new ThrowingPathException();

    private static KnownValue? Reduce(string name, ListValue items)
    {
        int[] numbers = [.. items.Items.Select(item => (item as KnownValue)?.Constant).OfType<int>()];
        if (!items.IsCounted || numbers.Length != items.Cells.Count || (numbers.Length == 0 && name != "Sum")) return null;
        return new KnownValue(name == "Sum" ? numbers.Aggregate(0, (sum, number) => sum + number)
            : name == "Min" ? numbers.Min()
            : numbers.Max());
    }

    private Value Aggregate(Value items, Value? seed, Value step)
    {
        Cell total = evaluator.NewCell(seed ?? KnownValue.Null);
        bool hasBegun = seed is not null;
        Each(items, (item, _) =>
        {
            total.Write(hasBegun ? Apply(step, total.Read(), item) : item);
            return hasBegun = true;
        });
        return hasBegun ? total.Read() : throw new ThrowingPathException();
    }

    private Value? First(Value items)
    {
        Value? first = null;
        Each(WithoutEffects(items), (item, _) =>
        {
            first = item;
            return false;
        });
        return first;
    }
}
