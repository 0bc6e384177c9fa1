using Microsoft.CodeAnalysis.CSharp;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Generators.Emit;

/// <summary>
/// Writes a solver's four files. The main one has only what a reader comes for: the problem, the factory and the iteration.
/// </summary>
internal sealed class KernelWriter(SolverInfo solver, KernelCode code)
{
    private const int NoBody = -1;
    private const int NumbersInLine = 40;
    private const string Optimised =
        "[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]";

    private string Number => code.Narrow.Number;

    private string Kernel => code.Narrow.IsGeneric ? $"{solver.Factory.Kernel}<{Number}>" : solver.Factory.Kernel;

    public (string Hint, string Text)[] Files() =>
    [
        (solver.Hint + ".g.cs", MainFile()),
        (solver.Hint + ".Edges.g.cs", EdgesFile()),
        (solver.Hint + ".Routines.g.cs", RoutinesFile()),
        (solver.Hint + ".Vector512.g.cs", WideFile()),
        .. TwinFiles(),
    ];

    private static string Quote(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    private static string EdgeName(Body body) => body.HasEdgeTwin ? body.Name + "Edge" : body.Name;

    private static string WideName(Body body) => body.Name + "Wide";

    private static string NamesIn(Declaration declaration)
    {
        IEnumerable<Node> named = declaration.Nodes.Where(node => !node.IsVariable && SyntaxFacts.IsValidIdentifier(node.Label));
        return string.Join(";", named.Select(node => $"{Literals.Of(node.Id)}={node.Label}"));
    }

    private static string TableOf(Body?[] bodies)
    {
        IEnumerable<string> lines = bodies
            .Select((body, place) => (Number: Literals.Of(body?.Number ?? NoBody), Line: place / NumbersInLine))
            .GroupBy(entry => entry.Line, entry => entry.Number)
            .Select(numbers => string.Join(", ", numbers));
        return $"new int[] {{ {string.Join(",\n        ", lines)} }}";
    }

    private IEnumerable<(string Hint, string Text)> TwinFiles()
    {
        if (solver.Twin is not { } twin) yield break;
        CodeWriter writer =
            Begin([$"The solver of {solver.Hint}.g.cs in single precision. The problem and the loops are there."], aliases: null);
        Members(writer, twin);
        yield return (twin.Hint + ".g.cs", writer.Finish());
    }

    private void Members(CodeWriter writer, Factory factory)
    {
        string precision = !code.Narrow.IsGeneric ? "" : factory.IsSingle ? "<float>" : "<double>";
        writer.Line("/// <summary>Checks the arguments, and binds them to the loops that were generated for the declaration.</summary>")
            .Line($"{factory.Header} =>")
            .Line($"    new {solver.Factory.Kernel}{precision}().Bind({solver.Call});");
        if (factory.Update is not var (header, target)) return;

        writer.Line()
            .Line("/// <summary>Gives a solver from the method above new data and weights.</summary>")
            .Line($"{header} =>")
            .Line($"    {target}.Update({solver.Call});");
    }

    private string MainFile()
    {
        CodeWriter writer = Begin(Overview.Of(code), code.Narrow.Aliases);
        Members(writer, solver.Factory);

        string header = $"private sealed partial class {Kernel} : {Dialect.Services}Kernel<{Number}>";
        if (code.Narrow.IsGeneric) header += $"\n    where {Number} : unmanaged, global::System.Numerics.IFloatingPointIeee754<{Number}>";
        writer.Line().Open(header);
        foreach (Body body in code.Bodies.Where(body => body.IsInIteration && body.Interior is not null))
        {
            Method(writer, body.Name, body.Interior!);
        }

        return writer.Finish();
    }

    private string EdgesFile()
    {
        CodeWriter writer = BeginPart(code.Narrow, "The iteration again, with masks that clear what lies off the grid.");
        foreach (Body body in code.Bodies.Where(body => body.IsInIteration && body.HasEdgeTwin)) Method(writer, EdgeName(body), body.Edge);
        return writer.Finish();
    }

    private string RoutinesFile()
    {
        CodeWriter writer =
            BeginPart(code.Narrow, "The tables by which the library finds the loops, and the work that is rarer than an iteration.");
        writer.Line($"protected override int ContractVersion => {Literals.Of(LoopContract.Version)};");
        if (solver.RepeatedTerms.Items is { Length: > 0 } repeated)
        {
            writer.Gap()
                .Line($"protected override string[] RepeatedTerms() => new string[] {{ {string.Join(", ", repeated.Select(Quote))} }};");
        }

        Find(writer);
        Dispatch(writer, "Edge", code.Bodies, EdgeName, otherwise: "throw new global::System.ArgumentOutOfRangeException(nameof(body))");
        Dispatch(writer, "Interior", code.Bodies.Where(body => body.Interior is not null), body => body.Name, otherwise: "Edge(body)");
        foreach (Body body in code.Bodies.Where(body => !body.IsInIteration))
        {
            if (body.Interior is not null) Method(writer, body.Name, body.Interior);
            if (body.HasEdgeTwin) Method(writer, EdgeName(body), body.Edge);
        }

        return writer.Finish();
    }

    private string WideFile()
    {
        Body[] bodies = [.. code.Bodies.Where(body => body.Wide is not null)];
        CodeWriter writer = BeginPart(code.Wide, "The hot loops again, in 512-bit vectors.");
        Dispatch(writer, "WideInterior", bodies, WideName, otherwise: "Interior(body)");
        foreach (Body body in bodies) Method(writer, WideName(body), body.Wide!);
        return writer.Finish();
    }

    private CodeWriter BeginPart(Dialect dialect, string comment) => Begin([comment], dialect.Aliases).Open($"partial class {Kernel}");

    private CodeWriter Begin(IEnumerable<string> comment, string? aliases)
    {
        CodeWriter writer = new CodeWriter().Line("// <auto-generated/>");
        foreach (string line in comment) writer.Line(("// " + line).TrimEnd());
        writer.Line()
            .Line("#nullable enable annotations")
            .Line("#nullable disable warnings")
            .Line("#pragma warning disable CS0108, CS0612, CS0618, CS0628");
        if (aliases is not null) writer.Line(aliases);
        writer.Line();
        if (solver.Namespace.Length > 0) writer.Open("namespace " + solver.Namespace);
        foreach (string type in solver.Types.Items) writer.Open(type);
        return writer;
    }

    private void Find(CodeWriter writer)
    {
        writer.Gap()
            .Open($"protected override {Dialect.Services}Compiled? Find(string signature, string method) => (signature, method) switch");
        foreach ((Declaration declaration, MethodShape method, Plan plan, Body?[] bodies) in code.Variants)
        {
            writer.Line($"({Quote(declaration.Signature)}, {Quote(method.Signature)}) => new(")
                .Line($"    fingerprint: {Literals.Of(plan.Schedule.Fingerprint)},")
                .Line($"    bodies: {TableOf(bodies)},")
                .Line($"    names: {Quote(NamesIn(declaration))}),");
        }

        writer.Line("_ => null,").Close(";");
    }

    private void Dispatch(CodeWriter writer, string version, IEnumerable<Body> bodies, Func<Body, string> nameOf, string otherwise)
    {
        writer.Gap().Open($"protected override {Dialect.Services}LoopBody<{Number}> {version}(int body) => body switch");
        foreach (Body body in bodies) writer.Line($"{Literals.Of(body.Number)} => {nameOf(body)},");
        writer.Line($"_ => {otherwise},").Close(";");
    }

    private void Method(CodeWriter writer, string name, string statements) => writer.Gap()
        .Line(Optimised)
        .Open($"private void {name}(in {code.Narrow.Rows} rows, nuint start, nuint stop)")
        .Line(statements)
        .Close();
}
