using PrePdhg.Compiler;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Reading;

namespace PrePdhg.Generators.Emit;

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
            return Interruption.Allow(() => Write(solver), cancellation);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // An exception that escaped would take every other solver of the project with it.
            return new(solver.Hint, new([]), (0, Descriptors.Failure(error)));
        }
    }

    // A combination that no plan serves is left out, and refused with the same words if it is met at run time.
    // Only a declaration with nothing but such combinations is an error.
    private static SolverOutput Write(SolverInfo solver)
    {
        var code = new KernelCode(solver);
        (int Origin, string Message)? refusal = null;
        void Try(Action compile, Node? fallback)
        {
            try
            {
                compile();
            }
            catch (PlanException error)
            {
                refusal ??= ((int?)(error.Node?.Origin ?? fallback?.Origin) ?? 0, error.Message);
            }
        }

        var functions = new Dictionary<string, Node[]>();
        foreach (Alternative alternative in solver.Alternatives.Items)
        {
            Declaration? declaration = null;
            Try(() => declaration = new Declaration(alternative.Tree), null);
            if (declaration is null) continue;
            if (Namesake(declaration, functions) is { } twin)
            {
                return new(solver.Hint, new([]), ((int)twin.Origin!, $"A run-time choice picks between two pointwise functions named {twin.Text!.Split('`')[0]}. Rename one, or give each a declaration of its own."));
            }

            foreach (MethodShape method in declaration.Method?.Definition == Leaf.AnyMethod ? Catalogue.MethodShapes : [MethodShape.Of(declaration.Method)])
            {
                if (!code.Has(declaration, method)) Try(() => code.Add(declaration, method, new Plan(declaration, method)), declaration.Method);
            }
        }

        return code.Variants.Count == 0
            ? new(solver.Hint, new([]), refusal)
            : new(solver.Hint, new(new KernelWriter(solver, code).Files()), null);
    }

    // The run time finds its loops by signature, which has only a pointwise function's short name.
    private static Node? Namesake(Declaration declaration, Dictionary<string, Node[]> known)
    {
        Node[] own = [.. declaration.Nodes.Where(node => node.Definition is UserFunctionBlock).Select(node => node[0])];
        if (!known.TryGetValue(declaration.Signature, out Node[]? first)) known[declaration.Signature] = first = own;
        return own.Where((function, i) => function.Label != first[i].Label).FirstOrDefault();
    }
}
