using System.Globalization;

namespace PrePdhg.Generators.Tests;

/// <summary>A seeded declaration made of closures, queries, lists and records, with effects whose order matters.</summary>
internal sealed class RandomProgram(int seed)
{
    public const string Helpers = """
        static class Tools
        {
            public static TOut Pipe<TIn, TOut>(this TIn value, Func<TIn, TOut> next) => next(value);
            public static IEnumerable<T> Twice<T>(Func<T> make) { yield return make(); yield return make(); }
            public static Func<T, T> Both<T>(Func<T, T> first, Func<T, T> second) => value => second(first(value));
        }

        abstract record Shape { public abstract LinearOperator Map { get; } }
        sealed record Shift(int By) : Shape { public override LinearOperator Map => Stencil((By % 3, 1)); }
        sealed record Given(LinearOperator Operator, ConvexFunction Norm) : Shape { public override LinearOperator Map => Operator; }
        sealed class Tally { public int Count { get; set; } public int Next() => Count++; }
        """;

    private readonly Random random = new(seed);
    private int names;

    /// <summary>Each program by its text, so that a failure shows it.</summary>
    public static Dictionary<string, string> Cases(int first, int count) =>
        Enumerable.Range(first, count).Select(seed => new RandomProgram(seed).Body()).Distinct().ToDictionary(body => body);

    private string Body()
    {
        const string Locals = "int n = 0; bool flag = d.Flag; var f = L1; var tally = new Tally(); List<ConvexFunction> all = [SquaredL2];";
        const string Uses = "_ = (n, flag, f, tally); var p = Problem.Over(d.Grid).By(Method.Pdhg(0.3));";
        string statements = string.Join(' ', Enumerable.Range(0, 3).Select(_ => Statement(2)));
        return $"\n#pragma warning disable CS1717\n{{ {Locals} {Uses} {statements} return p.G({Term(2)}); }}";
    }

    private string Any(int depth, params Func<string>[] forms) => forms[random.Next(depth <= 0 ? 2 : forms.Length)]();

    private string With(Func<string, string> form) => form("v" + (names++).ToString(CultureInfo.InvariantCulture));

    private string Statement(int depth) => Any(
        depth,
        () => $"f = {Function(1)};",
        () => $"all.Add({Function(1)});",
        () => $"p = p.G({Term(1)});",
        () => $"if ({Condition(1)}) {{ {Statement(depth - 1)} }} else {{ {Statement(depth - 1)} }}",
        () => With(v => $"foreach (var {v} in {Functions(1)}.ToArray()) {{ f = {v}; {Statement(depth - 1)} }}"),
        () => With(v => $"Action {v} = () => {{ {Statement(depth - 1)} }}; {Statement(depth - 1)} {v}();"),
        () => With(v => $"var {v} = {Functions(2)}; {Statement(depth - 1)} f = {v}.Last();"),
        () => $"all[^1] = {Function(1)};");

    private string Term(int depth) => Any(
        depth,
        () => $"({Operator(depth)} >> {Function(depth)})",
        () => $"({Operator(depth)} >> f)",
        () => With(v => $"{Functions(depth - 1)}.Take(2).Select({v} => {Operator(0)} >> {v}).Aggregate(({v}a, {v}b) => {v}a + {v}b)"),
        () => With(v => $"({Shape(depth - 1)} switch {{ Given(var {v}a, var {v}g) => {v}a >> {v}g, var {v} => {v}.Map >> L1 }})"));

    private string Operator(int depth) => Any(
        depth,
        () => "Gradient1D",
        () => $"Stencil(({Integer(1)} % 3, 1))",
        () => $"{Shape(depth - 1)}.Map",
        () => With(v => $"Tools.Both<LinearOperator>({v}a => {v}a + {Operator(0)}, {v}b => -{v}b)({Operator(depth - 1)})"));

    private string Shape(int depth) => Any(
        depth,
        () => $"((Shape)new Shift({Integer(1)}))",
        () => $"((Shape)new Given(Identity, {Function(0)}))",
        () => $"((Shape)(new Given({Operator(0)}, f) with {{ Norm = {Function(depth - 1)} }}))");

    private string Function(int depth) => Any(
        depth,
        () => random.Next(2) == 0 ? "f" : "all[^1]",
        () => new[] { "L1", "SquaredL2", "Huber(0.5)", "NonNegative" }[random.Next(4)],
        () => $"({Condition(depth - 1)} ? {Function(depth - 1)} : {Function(depth - 1)})",
        () => With(v => $"{Function(depth - 1)}.Pipe({v} => {{ f = {Function(0)}; return {v}; }})"),
        () => $"{Functions(depth - 1)}.{(random.Next(2) == 0 ? "First" : "Last")}()",
        () => $"new {{ A = {Function(depth - 1)}, B = {Function(depth - 1)} }}.B",
        () => $"new[] {{ L1, SquaredL2, f }}[{Integer(1)} % 3]");

    // Never empty, and never the list itself, which must not change while it is enumerated.
    private string Functions(int depth) => Any(
        depth,
        () => "all.ToArray().AsEnumerable()",
        () => $"Tools.Twice(() => {Function(depth)})",
        () => With(v => $"{Functions(depth - 1)}.Select(({v}, {v}i) => {v}i == {Integer(0)} % 2 ? {v} : {Function(0)})"),
        () => With(v => $"{Functions(depth - 1)}.Where({v} => {Condition(0)}).Append({Function(0)})"),
        () => $"{Functions(depth - 1)}.Concat({Functions(depth - 1)}).Skip(1).Reverse()",
        () => With(v => $"{Functions(depth - 1)}.Zip({Functions(depth - 1)}, ({v}a, {v}b) => {Condition(0)} ? {v}a : {v}b)"));

    private string Condition(int depth) => Any(
        depth,
        () => $"{Integer(1)} % 2 == 0",
        () => "flag",
        () => $"({Condition(0)} && {Condition(0)})",
        () => $"!({Condition(depth - 1)})");

    private string Integer(int depth) => Any(
        depth,
        () => "n++",
        () => "tally.Next()",
        () => "all.Count",
        () => $"({Integer(0)} + tally.Count)");
}
