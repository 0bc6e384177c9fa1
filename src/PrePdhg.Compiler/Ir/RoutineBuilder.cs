using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Ir;

/// <summary>
/// Collects the steps of a routine. An expression reads its planes when its stage runs, not when it is built,
/// so use <see cref="Hold"/> for a value that must outlive a store.
/// </summary>
internal sealed class RoutineBuilder(Storage storage)
{
    private List<Step> steps = [];

    public Storage Storage { get; } = storage;

    /// <summary>Each scratch field that equals another field wherever nothing moves.</summary>
    public Dictionary<Field, Field> RestingValues { get; } = [];

    public static Routine Build(Storage storage, string name, Action<RoutineBuilder> write, Tier tier = Tier.Edge, bool isIteration = false)
    {
        var builder = new RoutineBuilder(storage);
        Step[] steps = builder.Nested(() => write(builder));
        bool isPipelined = isIteration && Routine.SoleDomainOf(steps) is not null;
        return new Routine(name, steps) { Tier = tier, IsPipelined = isPipelined, AtRest = isPipelined ? builder.RestOf(steps) : null };
    }

    public static IEnumerable<Store> Stores(Field field, Expr[] values) =>
        field.Planes.Where(plane => !values[plane.Component].Equals(field.Values[plane.Component]))
            .Select(plane => new Store(plane, default, values[plane.Component]));

    public Field Scratch(string name, Space space) => Storage.NewField(name, space, Lifetime.Scratch);

    public void Add(Step step)
    {
        if (step is not Stage { Stores.Length: 0, Tallies.Length: 0 }) steps.Add(step);
    }

    /// <summary>One stage that assigns all the fields at once.</summary>
    public void Set(string note, params (Field Field, Expr[] Values)[] assignments) =>
        Set(note, assignments[0].Field.Space, assignments, []);

    public void Set(
        string note, Space space, IEnumerable<(Field Field, Expr[] Values)> assignments, IEnumerable<Tally> tallies) => Add(new Stage(
        note,
        space.Domain,
        [.. assignments.SelectMany(assignment => Stores(assignment.Field, assignment.Values))],
        [.. tallies.Where(tally => !tally.Value.Is(0))]));

    public void Count(string note, Space space, params Tally[] tallies) => Set(note, space, [], tallies);

    /// <summary>The sum of each value over a function's grid, taken in one stage.</summary>
    public Expr[] Sums(WholeAtom owner, params Expr[] values)
    {
        Tally[] tallies = Array.ConvertAll(values, value => new Tally(Storage.Sum("sum"), value));
        Publish[] results = Array.ConvertAll(tallies, tally => new Publish(tally.Total, Storage.Control("sum"), owner));
        Count($"sums for {owner.Node.Name}", owner.Space, tallies);
        steps.AddRange(results);
        return Array.ConvertAll(results, result => (Expr)result.Scalar);
    }

    /// <summary>Stores the values in a new scratch field.</summary>
    public Field Hold(string name, Space space, Expr[] values, string? note = null)
    {
        Field field = Scratch(name, space);
        Set(note ?? name, (field, values));
        return field;
    }

    /// <summary>The field that holds the values, which is a new one unless they are a field already.</summary>
    public Field AsField(string name, Space space, Expr[] values) =>
        values[0].Target is Plane plane && plane.Field.Values.SequenceEqual(values) ? plane.Field : Hold(name, space, values);

    /// <summary>The steps that <paramref name="write"/> adds, taken out to be the body of a loop.</summary>
    public Step[] Nested(Action write)
    {
        List<Step> outer = steps;
        steps = [];
        write();
        Step[] inner = [.. steps];
        steps = outer;
        return inner;
    }

    // None if some scratch has no known value at rest.
    private Stage? RestOf(Step[] all)
    {
        Stage[] stages = [.. all.OfType<Stage>()];
        Plane[] scratch = [.. stages.SelectMany(stage => stage.Stores)
            .Select(store => store.Plane)
            .Where(plane => plane.Field.Lifetime == Lifetime.Scratch)
            .Distinct()];
        if (stages.Length < all.Length || scratch.Length == 0 || !scratch.All(plane => RestingValues.ContainsKey(plane.Field))) return null;

        Store[] copies = Array.ConvertAll(scratch, plane => new Store(plane, default, RestingValues[plane.Field].Values[plane.Component]));
        return new Stage("at rest", stages[0].Domain, copies, []);
    }
}
