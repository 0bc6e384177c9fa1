using Microsoft.CodeAnalysis;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation.Framework;

/// <summary>Dictionaries whose keys are constants. Nothing is removed from one, so it keeps the order in which it was filled.</summary>
internal sealed class Dictionaries(Evaluator evaluator)
{
    /// <summary>The keys for 0, and the values for 1.</summary>
    public static Value[] Column(ListValue dictionary, int part) =>
        Array.ConvertAll(dictionary.Items, entry => ((TupleValue)entry).Items[part]);

    /// <summary>None if the key is not known, or not there.</summary>
    public static Value? Find(ListValue dictionary, Value key) =>
        PlaceOf(dictionary, key) is { } place && place < dictionary.Cells.Count ? Column(dictionary, 1)[place] : null;

    /// <summary>Tells whether it could follow that.</summary>
    public static bool Set(ListValue dictionary, Value key, Value value)
    {
        if (PlaceOf(dictionary, key) is not { } place || dictionary.Rounds.IsRunning) return false;

        if (place == dictionary.Cells.Count) dictionary.Add(new TupleValue(key, value));
        else dictionary.Cells[place].Write(new TupleValue(key, value));
        return true;
    }

    public Value? Call(FrameworkCall call, ListValue dictionary, Argument[] arguments) => (call.Name, call.Operands) switch
    {
        _ when !dictionary.IsCounted => null,
        ("get_Count", _) => new KnownValue(dictionary.Cells.Count),
        ("get_Keys", _) => View(dictionary, 0),
        ("get_Values", _) => View(dictionary, 1),
        ("Add" or "set_Item", [_, var key, var value]) => Set(dictionary, key, value) ? KnownValue.Null : null,
        ("ContainsKey", [_, KnownValue key]) => new KnownValue(Find(dictionary, key) is not null),
        ("GetValueOrDefault", [_, var key, var otherwise]) => Choose(dictionary, key) ?? otherwise,
        ("TryGetValue", [_, var key]) => TryGet(Choose(dictionary, key), arguments[1]),
        _ => null,
    };

    /// <summary>The place of a key, which is the count if it is missing; none if it is not known.</summary>
    private static int? PlaceOf(ListValue dictionary, Value key) => dictionary.IsCounted && key is KnownValue { Constant: var wanted }
        ? Column(dictionary, 0).TakeWhile(other => !Equals(((KnownValue)other).Constant, wanted)).Count()
        : null;

    private static KnownValue TryGet(Value? found, Argument result)
    {
        result.Slot.Write(found ?? new HiddenValue(result.Syntax, "its key is missing"));
        return new KnownValue(found is not null);
    }

    private SequenceValue View(ListValue dictionary, int part) => new(
        sink =>
            dictionary.IsCounted ? Column(dictionary, part).All(item => sink(item)) : throw evaluator.CannotFollow(dictionary.Loss!.Syntax),
        [dictionary]);

    private Value? Choose(ListValue dictionary, Value key) => key is KnownValue
        ? Find(dictionary, key)
        : Column(dictionary, 1).ElementAtOrDefault(evaluator.Pick(null, "key", dictionary.Cells.Count + 1));
}
