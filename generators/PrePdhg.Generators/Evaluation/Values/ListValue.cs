namespace PrePdhg.Generators.Evaluation.Values;

internal enum ListKind
{
    /// <summary>An array or a span, whose items can change.</summary>
    Fixed,

    /// <summary>A list, whose length can change too.</summary>
    Growable,

    /// <summary>A growable list of keys with their values.</summary>
    Dictionary,

    Immutable,
}

/// <summary>A collection whose items exist.</summary>
/// <param name="Kind">What can change.</param>
/// <param name="ItemKind">Equal for all collections that could be aliases of each other.</param>
/// <param name="Rounds">Tells whether an item is added in a loop of unknown length.</param>
internal sealed record ListValue(ListKind Kind, string ItemKind, Rounds Rounds) : Holder
{
    private readonly int birth = Rounds.Now;
    private readonly List<Cell> cells = [];

    /// <summary>It stands for the list's length in a <see cref="Watch"/>.</summary>
    private readonly Cell length = new(KnownValue.Null, Rounds);

    public List<Cell> Cells
    {
        get
        {
            length.Read();
            return cells;
        }
    }

    /// <summary>Whether its items stand for a number of such items that only the run time knows.</summary>
    public bool IsUncounted { get; set; }

    /// <summary>What its items have in common, if it is a group of a query.</summary>
    public KnownValue? Key { get; set; }

    /// <summary>Why neither its length nor its items are known any more.</summary>
    public HiddenValue? Loss { get; private set; }

    public bool IsCounted => !IsUncounted && Loss is null;

    public Value[] Items => [.. Cells.Select(cell => cell.Read())];

    public override IEnumerable<Value> Contents => Items;

    public void Add(Value item) => Insert(Cells.Count, item);

    public void Insert(int index, Value item)
    {
        NoteResizing();
        Cells.Insert(index, new Cell(item, Rounds));
    }

    public void RemoveRange(int index, int count)
    {
        NoteResizing();
        Cells.RemoveRange(index, count);
    }

    /// <summary>Forgets all that code which is not followed could change.</summary>
    public void Spoil(HiddenValue loss)
    {
        if (Kind == ListKind.Immutable) return;

        if (Kind != ListKind.Fixed || IsUncounted) Loss ??= loss;
        foreach (Cell cell in Cells) cell.Write(loss.Another());
    }

    private void NoteResizing()
    {
        length.Write(KnownValue.Null);
        IsUncounted |= Rounds.Outlives(birth);
    }
}
