using Microsoft.CodeAnalysis.CSharp;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Passes;
using PrePdhg.Generators.Reading;

namespace PrePdhg.Generators.Emit;

/// <summary>Writes a solver's two files: its factory with the portable loops, and the hot loops again in 512-bit vectors.</summary>
internal sealed class KernelWriter(SolverInfo solver)
{
    private readonly Dialect narrow = new(solver.Simd, solver.IsSingle, IsWide: false), wide = new(solver.Simd, solver.IsSingle, IsWide: true);
    private readonly List<(Declaration Declaration, MethodShape Method, Plan Plan, int[] Bodies)> variants = [];
    private readonly List<Body> bodies = [];

    // Alternatives and methods share many loops, which are written once.
    private readonly Dictionary<string, int> numbers = [];
    private readonly Dictionary<string, int> counts = [];

    public bool IsEmpty => variants.Count == 0;

    public static IEnumerable<Node> NodesOf(Declaration declaration)
    {
        static IEnumerable<Node> All(Node node) => node.Arguments.SelectMany(All).Prepend(node);
        return declaration.Clauses.SelectMany(All);
    }

    public bool Has(Declaration declaration, MethodShape method) => variants.Exists(variant => variant.Declaration.Signature == declaration.Signature && variant.Method.Signature == method.Signature);

    public void Add(Declaration declaration, MethodShape method, Plan plan) => variants.Add((declaration, method, plan, Array.ConvertAll(Lowering.Run(plan.Schedule), NumberOf)));

    public string MainFile()
    {
        CodeWriter writer = Begin(narrow, variants.SelectMany(variant => Summary(variant.Plan, variant.Bodies)).Concat(Legend));
        writer.Line("/// <summary>Checks the arguments, and binds them to the loops that were generated for the declaration.</summary>")
            .Line($"{solver.Factory} =>\n    new {solver.Kernel}().Bind({solver.Call});").Line()
            .Open($"private sealed partial class {solver.Kernel} : {Dialect.Services}Kernel<{solver.Number}>")
            .Open($"protected override {Dialect.Services}Compiled? Find(string signature, string method) => (signature, method) switch");
        foreach ((Declaration declaration, MethodShape method, Plan plan, int[] used) in variants)
        {
            writer.Line($"({Quote(declaration.Signature)}, {Quote(method.Signature)}) => new(")
                .Line($"    {Literals.Of(plan.Schedule.Fingerprint)}, new int[] {{ {string.Join(", ", used.Select(Literals.Of))} }}, {Quote(NamesIn(declaration))}),");
        }

        writer.Line("_ => null,").Close(";");
        Dispatch(writer, "Edge", body => body.Edge == body.Interior ? body.Name : body.Name + "Edge");
        Dispatch(writer, "Interior", body => body.Interior is null ? null : body.Name);
        foreach (Body body in bodies)
        {
            if (body.Interior is not null) Method(writer, body.Name, body.Interior);
            if (body.Edge != body.Interior) Method(writer, body.Name + "Edge", body.Edge);
        }

        return writer.Finish();
    }

    public string WideFile()
    {
        CodeWriter writer = Begin(wide, ["The hot loops again, in 512-bit vectors. The file beside this one describes them."]).Open($"partial class {solver.Kernel}");
        Dispatch(writer, "WideInterior", body => body.Wide is null ? null : body.Name + "Wide");
        foreach (Body body in bodies.Where(body => body.Wide is not null)) Method(writer, body.Name + "Wide", body.Wide!);
        return writer.Finish();
    }

    private static string[] Legend =>
    [
        "A loop runs along a row of cells, with a vector lane for each cell; a cell is one period of the colours.",
        "x_r1c0 is x at row 1 and column 0 of the cell, s counts slices, and n marks a negative offset.",
        "An Edge loop is its twin with masks, which clear what lies off the grid.",
    ];

    private static string Quote(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    private static string NamesIn(Declaration declaration)
    {
        IEnumerable<Node> named = NodesOf(declaration).Where(node => !node.IsVariable && SyntaxFacts.IsValidIdentifier(node.Label));
        return string.Join(";", named.Select(node => $"{Literals.Of(node.Id)}={node.Label}"));
    }

    private int NumberOf(LoweredLoop loop)
    {
        string edge = LoopWriter.Write(loop.Edge, narrow);
        string? interior = loop.Interior is null ? null : LoopWriter.Write(loop.Interior, narrow);
        string key = loop.Edge.Loop.Tier + edge + interior;
        if (numbers.TryGetValue(key, out int known)) return known;
        int count = counts[loop.Routine.Name] = counts.TryGetValue(loop.Routine.Name, out int before) ? before + 1 : 1;
        bodies.Add(new Body(loop.Routine.Name + Literals.Of(count), edge, interior, loop.Edge.Loop.Tier == Tier.Wide ? LoopWriter.Write(loop.Interior!, wide) : null));
        return numbers[key] = bodies.Count - 1;
    }

    private IEnumerable<string> Summary(Plan plan, int[] used)
    {
        IEnumerable<string> Steps(Step[] steps) => steps.Select(step => step switch
        {
            LoopStep single => bodies[used[single.Loop.Index]].Name,
            Repeat repeat => $"repeat {{ {string.Join("; ", Steps(repeat.Body))} }}",
            _ => $"library call ({step.Note})",
        });

        return [.. plan.Describe(), .. plan.Schemes.Select(scheme => $"An iteration of {scheme.Name}: {string.Join("; ", Steps(plan.Schedule.StepsOf(scheme.Iterate)))}"), ""];
    }

    private CodeWriter Begin(Dialect dialect, IEnumerable<string> comment)
    {
        CodeWriter writer = new CodeWriter().Line("// <auto-generated/>");
        foreach (string line in comment) writer.Line(("// " + line).TrimEnd());
        writer.Line().Line("#nullable enable annotations").Line("#pragma warning disable CS0108, CS0612, CS0618, CS0628").Line(dialect.Aliases).Line();
        if (solver.Namespace.Length > 0) writer.Open("namespace " + solver.Namespace);
        foreach (string type in solver.Types.Items) writer.Open(type);
        return writer;
    }

    private void Dispatch(CodeWriter writer, string version, Func<Body, string?> method)
    {
        if (version != "WideInterior") writer.Line();
        writer.Open($"protected override {Dialect.Services}LoopBody<{solver.Number}> {version}(int body) => body switch");
        for (int number = 0; number < bodies.Count; number++)
        {
            if (method(bodies[number]) is { } name) writer.Line($"{Literals.Of(number)} => {name},");
        }

        writer.Line("_ => throw new global::System.ArgumentOutOfRangeException(nameof(body)),").Close(";");
    }

    private void Method(CodeWriter writer, string name, string statements) => writer.Line()
        .Line("[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]")
        .Open($"private void {name}(in {Dialect.Services}Rows<{solver.Number}> rows, nuint start, nuint stop)").Line(statements).Close();

    private sealed record Body(string Name, string Edge, string? Interior, string? Wide);
}
