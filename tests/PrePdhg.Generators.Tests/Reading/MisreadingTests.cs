namespace PrePdhg.Generators.Tests;

/// <summary>Code whose blocks change behind the generator's back. It may refuse such code, and must not misread it.</summary>
public sealed class MisreadingTests
{
    private const string Start = "Problem.Over(d.Grid).By(Method.Pdhg(0.3))";

    private const string Helpers = """
        static class Dark
        {
            public static readonly List<ConvexFunction> Registry = [L1];
            public static readonly Box Shared = new();
            public static readonly Func<ConvexFunction> Alternating = Make();
            public static Action? Later;
            public static object? Kept;
            public static void Times(int n, Action action) { try { for (int i = 0; i < n; i++) action(); } finally { GC.KeepAlive(action); } }
            public static double Spoil(ConvexFunction[] all, int n) { try { if (n > 3) all[0] = SquaredL2; return n; } finally { GC.KeepAlive(all); } }
            public static T Launder<T>(T value) { try { return value; } finally { GC.KeepAlive(value); } }
            public static void Register() => Registry[0] = SquaredL2;
            public static void ChangeKept() { try { ((Box)Kept!).F = SquaredL2; } finally { Kept = null; } }
            static Func<ConvexFunction> Make() { bool flip = false; return () => (flip = !flip) ? L1 : SquaredL2; }
        }

        class Box { public ConvexFunction F = L1; public virtual void Touch(int n) { try { if (n > 3) F = SquaredL2; } finally { GC.KeepAlive(this); } } }
        struct Cell { public ConvexFunction F; public void Square() => F = SquaredL2; }
        sealed record Odd(ConvexFunction F) { private Odd(Odd other) => F = SquaredL2; }
        """;

    private static readonly Dictionary<string, string> Functions = new()
    {
        ["lambda run elsewhere"] = "var f = L1; Dark.Times(d.Choice, () => f = SquaredL2);",
        ["lambda kept for later"] = "var f = L1; Dark.Later = () => f = SquaredL2; f = L1; if (d.Flag) Dark.Later();",
        ["lambda made in skipped code"] = "var f = L1; try { Dark.Later = () => f = SquaredL2; } finally { d.ToString(); } f = L1; if (d.Flag) Dark.Later();",
        ["combined delegates"] = "var f = L1; Action act = () => { }; act += () => f = SquaredL2; act();",
        ["array changed by a helper"] = "ConvexFunction[] all = [L1]; Dark.Spoil(all, d.Choice); var f = all[0];",
        ["array changed through an alias"] = "ConvexFunction[] all = [L1]; var alias = Dark.Launder(all); if (d.Flag) alias[0] = SquaredL2; var f = all[0];",
        ["array changed through a span"] = "ConvexFunction[] all = [L1, L1]; Span<ConvexFunction> tail = all.AsSpan(1); tail[0] = SquaredL2; var f = all[1];",
        ["array copied into"] = "ConvexFunction[] all = [L1]; new[] { SquaredL2 }.CopyTo(all, 0); var f = all[0];",
        ["array written at a run-time place"] = "ConvexFunction[] all = [L1, L1]; all[d.Choice % 2] = SquaredL2; var f = all[0];",
        ["array written in an unknown loop"] = "ConvexFunction[] all = [L1, L1]; for (int i = 0; i < d.Choice % 3; i++) all[i] = SquaredL2; var f = all[1];",
        ["list sorted"] = "List<ConvexFunction> all = [L1, SquaredL2]; all.Sort((a, b) => a == L1 ? 1 : -1); var f = all[0];",
        ["list filtered in place"] = "List<ConvexFunction> all = [L1, SquaredL2]; all.RemoveAll(g => d.Flag && g == L1); var f = all[0];",
        ["list changed by a method group"] = "List<ConvexFunction> all = [L1, SquaredL2]; Dark.Times(d.Choice, all.Reverse); var f = all[0];",
        ["list in a field that others change"] = "if (d.Flag) Dark.Register(); var f = Dark.Registry[0];",
        ["query after its source changed"] = "List<ConvexFunction> all = [L1]; var last = all.Select(g => g); all.Add(SquaredL2); var f = last.Last();",
        ["query with effects run elsewhere"] = "var f = L1; var query = new[] { 1 }.Select(_ => f = SquaredL2); if (d.Flag) string.Concat(query.Select(g => 1));",
        ["query that LINQ cuts short"] = "var f = L1; _ = new[] { 1 }.Select(_ => f = SquaredL2).Append(L1).Last();",
        ["zip whose sides meet"] = "var f = L1; IEnumerable<ConvexFunction> Now() { while (true) yield return f; } var all = Enumerable.Range(0, 2).Zip(Now().Take(2), (_, g) => { f = SquaredL2; return g; }).ToArray(); f = all[1];",
        ["iterator with effects"] = "var f = L1; IEnumerable<double> Steps() { yield return 1; f = SquaredL2; } var steps = Steps(); f = L1; if (d.Flag) steps.Average();",
        ["field changed by a method"] = "var box = new Box(); box.Touch(d.Choice); var f = box.F;",
        ["field changed through an alias"] = "var box = new Box(); Dark.Launder(box).Touch(d.Choice); var f = box.F;",
        ["field changed through a static"] = "var box = new Box(); Dark.Kept = box; if (d.Flag) Dark.ChangeKept(); var f = box.F;",
        ["object in a field"] = "var f = Dark.Shared.F; Dark.Shared.F = SquaredL2;",
        ["closure in a field with state"] = "var f = Dark.Alternating();",
        ["struct that changes itself"] = "var cell = new Cell { F = L1 }; var copy = cell; cell.Square(); var f = d.Flag ? cell.F : copy.F;",
        ["record with its own copying"] = "var f = (new Odd(L1) with { }).F;",
        ["counter in an unknown loop"] = "var f = L1; int n = 0; for (int i = 0; i < d.Choice; i++) if (++n == 9) f = SquaredL2;",
        ["count of an unknown list"] = "var all = new List<Term>(); for (int i = 0; i < d.Choice; i++) all.Add(Identity >> L1); var f = all.Count > 8 ? SquaredL2 : L1;",
        ["counter in a fold"] = "var f = Enumerable.Range(0, d.Choice).Aggregate(0, (n, _) => n + 1) > 8 ? SquaredL2 : L1;",
        ["counter in a record"] = "var n = new { Count = 0 }; for (int i = 0; i < d.Choice; i++) n = new { Count = n.Count + 1 }; var f = n.Count > 8 ? SquaredL2 : L1;",
        ["counter in an iterator"] = "IEnumerable<ConvexFunction> All() { for (int i = 0; ; i++) yield return i < 8 ? L1 : SquaredL2; } var f = All().Take(d.Choice + 1).Last();",
        ["late item of an unknown sequence"] = "var f = Enumerable.Repeat(SquaredL2, d.Choice).Skip(8).DefaultIfEmpty(L1).First();",
        ["integers that became doubles"] = "(double A, double B) pair = Two(); var f = (int)(pair.A / pair.B * 2) == 1 ? L1 : SquaredL2; static (int, int) Two() => (1, 2);",
        ["guard with an effect"] = "var f = L1; int kind = d.Choice switch { 3 when (f = SquaredL2) != null => 1, _ => 2 };",
        ["local function that captures ahead"] = "Action act = Change; ConvexFunction f; f = L1; act(); void Change() => f = SquaredL2;",
        ["chunk of an unknown sequence"] = "var f = Enumerable.Repeat(L1, d.Choice + 1).Append(SquaredL2).Chunk(3).Last()[0];",
        ["source changed between chunks"] =
            "ConvexFunction[] all = [L1, L1, L1]; var f = L1; foreach (var two in all.Chunk(2)) { f = two[0]; all[2] = SquaredL2; }",
        ["chunk that is a copy"] = "ConvexFunction[] all = [L1, L1]; all.Chunk(2).First()[0] = SquaredL2; var f = all[0];",
        ["groups by an unknown key"] = "var f = new[] { L1, SquaredL2 }.Index().GroupBy(x => x.Index < d.Choice).First().Last().Item;",
        ["groups of an unknown sequence"] =
            "var f = Enumerable.Range(0, d.Choice + 1).GroupBy(_ => 0).First().Count() > 8 ? SquaredL2 : L1;",
        ["groups by a comparer"] =
            "var f = new[] { \"a\", \"A\" }.GroupBy(s => s, StringComparer.OrdinalIgnoreCase).Count() == 1 ? SquaredL2 : L1;",
        ["key with an effect"] =
            "var g = L1; var f = new[] { 0, 1 }.Select(_ => g).GroupBy(_ => (g = SquaredL2) is null).First().Last();",
        ["finally"] = "var f = L1; using (new Undo(() => f = SquaredL2)) { f = L1; }",
        ["using declaration"] = "var f = L1; { using var undo = new Undo(() => f = SquaredL2); f = L1; }",
    };

    private static readonly Lazy<Readings> All = new(() => new(
        Functions.ToDictionary(entry => entry.Key, entry => $"{{ {entry.Value} return {Start}.F(f!); }}"),
        Helpers + "sealed class Undo(Action act) : IDisposable { public void Dispose() => act(); }"));

    private static readonly Lazy<Readings> Random = new(() => new(RandomProgram.Cases(first: 0, count: 60), RandomProgram.Helpers));

    public static TheoryData<string> Names => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ItIsReadRightlyOrRefused(string name) => All.Value.AssertNoMisreading(name);

    // Those with effects inside a query that is cut short are refused, since LINQ does not say whether they happen.
    [Fact]
    public void RandomFunctionalProgramsAreReadRightly() =>
        Assert.InRange(RandomProgram.Cases(first: 0, count: 60).Keys.Count(Random.Value.AssertNoMisreading), 45, 60);
}
