using System.Runtime.ExceptionServices;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Emit;
using PrePdhg.Generators.Reading;

namespace PrePdhg.Generators;

/// <summary>A solver's files, or the origin and text of the reason why it has none.</summary>
internal sealed record SolverOutput(string Hint, EquatableArray<(string Hint, string Text)> Files, (int Origin, string Message)? Refusal)
{
    public int Lines => Files.Items.Sum(file => file.Text.Count(letter => letter == '\n'));
}

/// <summary>Plans each alternative of a declaration with each method that it may be given, and writes the code.</summary>
internal static class SolverCompiler
{
    public static SolverOutput Compile(SolverInfo solver, CancellationToken cancellation)
    {
        try
        {
            return Interruption.Allow(() => Write(solver, cancellation), cancellation);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // An exception that escaped would take every other solver of the project with it.
            return new(solver.Hint, new([]), (0, Descriptors.Failure(error)));
        }
    }

    // A combination that no plan serves is left out, and refused with the same words if it is met at run time.
    // Only a declaration with nothing but such combinations is an error.
    private static SolverOutput Write(SolverInfo solver, CancellationToken cancellation)
    {
        var refusals = new List<(int Origin, string Message)>();
        var functions = new Dictionary<string, Node[]>();
        var wanted = new List<(Declaration Declaration, MethodShape Method)>();
        var signatures = new HashSet<string>();
        foreach (Alternative alternative in solver.Alternatives.Items)
        {
            if (Try(() => new Declaration(alternative.Tree, solver.RepeatedTerms.Items), out PlanException? error) is not { } declaration)
            {
                refusals.Add(RefusalOf(error!, null));
                continue;
            }

            if (Namesake(declaration, functions) is { } twin) return new(solver.Hint, new([]), RefusalOfNamesake(twin));
            IEnumerable<MethodShape> fresh = MethodsOf(declaration).Where(method =>
                signatures.Add(declaration.Signature + method.Signature));
            wanted.AddRange(fresh.Select(method => (declaration, method)));
        }

        var code = new KernelCode(solver);
        var errors = new PlanException?[wanted.Count];
        WrittenVariant?[] written =
            OnAllCores(wanted.Count, i => Try(() => code.Write(wanted[i].Declaration, wanted[i].Method), out errors[i]), cancellation);
        for (int i = 0; i < written.Length; i++)
        {
            if (written[i] is { } variant) code.Add(variant);
            else refusals.Add(RefusalOf(errors[i]!, wanted[i].Declaration.Method));
        }

        if (code.IsTooLongForGenerics) return WriteEachPrecision(solver, cancellation);
        return code.Variants.Count == 0
            ? new(solver.Hint, new([]), refusals[0])
            : new(solver.Hint, new(new KernelWriter(solver, code).Files()), null);
    }

    private static SolverOutput WriteEachPrecision(SolverInfo solver, CancellationToken cancellation)
    {
        SolverOutput inDouble = Write(solver with { Twin = null }, cancellation);
        SolverOutput inSingle = Write(solver with { Factory = solver.Twin!, Twin = null }, cancellation);
        return inDouble with { Files = new([.. inDouble.Files.Items, .. inSingle.Files.Items]) };
    }

    private static IEnumerable<MethodShape> MethodsOf(Declaration declaration) =>
        declaration.Method?.Definition == Leaf.AnyMethod ? Catalogue.MethodShapes : [MethodShape.Of(declaration.Method)];

    private static TResult? Try<TResult>(Func<TResult> plan, out PlanException? refusal)
        where TResult : class
    {
        refusal = null;
        try
        {
            return plan();
        }
        catch (PlanException error)
        {
            refusal = error;
            return null;
        }
    }

    // The compiler runs generators on one thread, and waits for them before it uses the others.
    private static TResult[] OnAllCores<TResult>(int count, Func<int, TResult> work, CancellationToken cancellation)
    {
        var results = new TResult[count];
        try
        {
            Parallel.For(0, count, i => results[i] = Interruption.Allow(() => work(i), cancellation));
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Capture(errors.InnerExceptions[0]).Throw();
        }

        return results;
    }

    private static (int Origin, string Message) RefusalOf(PlanException error, Node? fallback) =>
        ((int?)(error.Node?.Origin ?? fallback?.Origin) ?? 0, error.Message);

    private static (int Origin, string Message) RefusalOfNamesake(Node function) => (
        (int)function.Origin!,
        $"A run-time choice picks between two pointwise functions named {function.Text!.Split('`')[0]}. Rename one, or give each a declaration of its own.");

    // The run time finds its loops by signature, which has only a pointwise function's short name.
    private static Node? Namesake(Declaration declaration, Dictionary<string, Node[]> known)
    {
        Node[] own = [.. declaration.Nodes.Where(node => node.Definition is UserFunctionBlock).Select(node => node[0])];
        if (!known.TryGetValue(declaration.Signature, out Node[]? first)) known[declaration.Signature] = first = own;
        return own.Where((function, i) => function.Label != first[i].Label).FirstOrDefault();
    }
}
