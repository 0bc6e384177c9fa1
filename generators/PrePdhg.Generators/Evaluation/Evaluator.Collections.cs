using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Framework;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

// Arrays, lists and sequences.
internal sealed partial class Evaluator
{
    /// <summary>The longest array that is made without items, and the most rounds of a loop.</summary>
    private const int MostItems = 256;

    public ListValue NewList(ListKind kind, ITypeSymbol? type) =>
        new(kind, CollectionTypes.ItemKindOf(type is null ? null : Resolve(type)), rounds);

    /// <summary>Gives each item of a sequence to a sink, and tells whether that took them all.</summary>
    public bool Enumerate(Value sequence, Sink sink, SyntaxNode use)
    {
        Step(use);
        switch (sequence)
        {
            case ListValue { Loss: { } loss }:
                return Enumerate(loss, sink, use);
            case ListValue { IsUncounted: true } list:
                return list.Cells.ToArray().All(cell => rounds.Run(() => sink(cell.Read())));
            case ListValue list:
                return list.Cells.ToArray().All(cell => sink(cell.Read()));
            case SequenceValue query:
                return query.Enumerate(sink);
            case HiddenValue hidden:
                // Its code runs between the rounds, and may be that of an iterator which was handed out.
                return Repeat(hidden, use, () =>
                {
                    exposure.RunExposedCode([], use);
                    return sink(hidden.Another());
                });
            case ObjectValue known when EnumeratorOf(known, use) is { } items:
                return Enumerate(items, sink, use);
            default:
                throw CannotFollow(use);
        }
    }

    /// <summary>Runs a number of rounds that only the run time knows, and tells whether none of them left the loop.</summary>
    /// <param name="count">What decides that number.</param>
    /// <param name="loop">Where that happens.</param>
    /// <param name="round">Tells whether to go on.</param>
    public bool Repeat(HiddenValue count, SyntaxNode loop, Func<bool> round)
    {
        if (count.IsBroken) throw new BrokenCodeException();
        if (!types.Reach.Holders) throw CannotFollow(loop);

        // Only a parameter is sure to be as long as it was before.
        int times = Pick(count.Reason == HiddenValue.Parameter ? count : null, "rounds", rounds.Most + 1);
        if (rounds.FirstLoop is null || !sources.IsInProject(rounds.FirstLoop)) rounds.FirstLoop = loop;
        return Enumerable.Range(0, times).All(_ => rounds.Run(round));
    }

    public ListValue Slice(ListValue list, int start, int count, bool isView)
    {
        var slice = new ListValue(list.Kind, list.ItemKind, rounds);
        slice.Cells.AddRange(list.Cells.GetRange(start, count).Select(cell => isView ? cell : NewCell(cell.Read())));
        return slice;
    }

    private static int? PlaceOf(Value? index, ListValue list) => index switch
    {
        _ when !list.IsCounted => null,
        KnownValue { Constant: int place } when place >= 0 && place <= list.Cells.Count => place,
        FromEndValue { Offset: var offset } when offset >= 0 && offset <= list.Cells.Count => list.Cells.Count - offset,
        _ => null,
    };

    private Value? EnumeratorOf(ObjectValue collection, SyntaxNode use)
    {
        IMethodSymbol? method = Symbols.Lineage(collection.Type).SelectMany(type =>
            type.GetMembers(WellKnownMemberNames.GetEnumeratorMethodName))
            .OfType<IMethodSymbol>().FirstOrDefault(each => each.Parameters.IsEmpty);
        Value? items = method is null ? null : Call(new Callee(method, collection), [], use);
        return items is ListValue or SequenceValue ? items : null;
    }

    private ListValue Create(IArrayCreationOperation array, IOperation size)
    {
        Value[]? given = array.Initializer?.ElementValues.Select(Evaluate).ToArray();
        ListValue list = NewList(ListKind.Fixed, array.Type);
        if (given is null)
        {
            // An array of unknown length holds whatever is stored in it.
            int? count = Evaluate(size) is KnownValue { Constant: int known and >= 0 and <= MostItems } ? known : null;
            list.IsUncounted = count is null;
            if (count is null && !(types.Reach.Holders && MayHold(array.Type))) list.Spoil(new HiddenValue(array.Syntax));
            given = [.. Enumerable.Range(0, count ?? 0).Select(_ => new HiddenValue(array.Syntax, "not all its entries are assigned"))];
        }

        Array.ForEach(given, list.Add);
        return list;
    }

    private Value Collect(ICollectionExpressionOperation collection)
    {
        if (CollectionTypes.KindOf(collection.Type) is not { } kind) return new Obstacle("the generator does not follow such a collection");

        ListValue list = NewList(kind, collection.Type);
        foreach (IOperation element in collection.Elements)
        {
            if (element is ISpreadOperation spread) new Linq(this, element.Syntax).AddAll(list, Evaluate(spread.Operand));
            else list.Add(Evaluate(element));
        }

        return list;
    }

    private Slot? ElementOf(IMemberReferenceOperation reference)
    {
        if (reference is not IPropertyReferenceOperation { Arguments: [var index], Instance: { } collection }) return null;

        bool isKnown = CollectionTypes.KindOf(collection.Type) is not null || collection.Type?.Name == "IReadOnlyDictionary";
        return isKnown ? Element(reference, collection, index.Value) : null;
    }

    private Slot Element(IOperation element, IOperation collection, IOperation index)
    {
        Value whole = Evaluate(collection);
        Value place = Evaluate(index);
        if (whole is ListValue { Loss: null } list)
        {
            if (index.Type?.Name == "Range") return NewCell(Slice(list, place, element));
            if (list.Kind == ListKind.Dictionary) return Entry(list, place, element);
            return PlaceOf(place, list) is { } at && at < list.Cells.Count ? list.Cells[at] : AnyElement(list, place, element);
        }

        Accessor unknown = Unknown(element);
        HiddenValue? source = whole as HiddenValue ?? (whole as ListValue)?.Loss;
        return source is null ? unknown : new Accessor(() => source.Another() with { Label = whole.Label }, unknown.Write);
    }

    private Value Slice(ListValue list, Value range, IOperation use)
    {
        int? start = range is RangeValue { Start: var first } ? PlaceOf(first ?? new KnownValue(0), list) : null;
        int? end = range is RangeValue { End: var last } ? PlaceOf(last ?? new FromEndValue(0), list) : null;
        return start <= end ? Slice(list, start.Value, end.Value - start.Value, isView: use.Type!.IsRefLikeType) : Lose(list, use.Syntax);
    }

    private Accessor AnyElement(ListValue list, Value index, IOperation element) => new(
        () => AnyOf(list, list.Items, index, element),
        value =>
        {
            if (list is { IsUncounted: true, Kind: ListKind.Fixed }) list.Add(value);
            else SpoilBy(list, value, element.Syntax);
        });

    private Accessor Entry(ListValue dictionary, Value key, IOperation element)
    {
        return new Accessor(
            () => Dictionaries.Find(dictionary, key) ?? AnyOf(dictionary, Dictionaries.Column(dictionary, 1), key, element),
            value =>
            {
                if (!Dictionaries.Set(dictionary, key, value)) SpoilBy(dictionary, value, element.Syntax);
            });
    }

    private Value AnyOf(ListValue list, Value[] items, Value index, IOperation element)
    {
        if (!IsChosen(element.Type)) return Lose(list, element.Syntax);

        // The place of an item among those that stand for many says nothing of its place among all.
        bool isSteady = list.IsCounted && list.Kind != ListKind.Growable;
        return items.Length == 0 ? throw new ThrowingPathException() : items[Pick(isSteady ? index : null, "index", items.Length)];
    }

    private void SpoilBy(ListValue list, Value stored, SyntaxNode change)
    {
        exposure.Expose(new TupleValue([stored, .. list.Items]));
        SpoilAll([list], change);
    }
}
