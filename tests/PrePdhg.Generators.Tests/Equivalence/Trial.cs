using System.Numerics;
using System.Reflection;
using System.Runtime.Intrinsics;
using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Tests;

/// <summary>Holds the solver generated for one random problem to the interpreter, and to itself on other threads.</summary>
internal sealed class Trial(Assembly assembly, int seed)
{
    private const int Iterations = 9;

    // Chains of stencils can have cells of dozens of points, and code that takes Roslyn half a minute.
    private const int MostLines = 8000;

    private readonly RandomProblem problem = new(seed);

    private Declared Declared => new(assembly, problem.Name);

    /// <summary>Compiles many problems at once. One that no plan serves gets no solver, and one with too much code is left out.</summary>
    public static byte[] Compile(IEnumerable<int> seeds, bool isForSlabs = false)
    {
        Build build = Consumer.Strict.Generate(seeds.Select(seed => new RandomProblem(seed, isForSlabs).Source));
        Assert.All(build.Diagnostics, diagnostic => Assert.Equal("PDHG006", diagnostic.Id));
        string[] large = [.. build.Result.GeneratedSources
            .Where(source => source.SourceText.Lines.Count > MostLines)
            .Select(source => source.HintName.Split('.')[0])];
        IEnumerable<SyntaxTree> leftOut = build.Output.SyntaxTrees.Where(tree =>
            large.Any(name => tree.ToString().Contains($"class {name}\n", StringComparison.Ordinal)));
        return (build with { Output = build.Output.RemoveSyntaxTrees(leftOut) }).Emit();
    }

    /// <summary>Gives the number of grids on which there were iterates to compare; on the rest both engines refused alike.</summary>
    public int Run(bool large)
    {
        if (assembly.GetType(problem.Name) is null) return 0;
        if (!Declared.HasSolver)
        {
            Assert.ThrowsAny<ArgumentException>(() => Declared.Problem(new Data(problem.LargeGrid)).Interpret());
            return 0;
        }

        nint[][] grids = large ? [problem.LargeGrid] : problem.SmallGrids;
        return grids.Count(grid =>
            Declared.IsSingle ? Compare<float>(new Data(grid), 1e-3, large) : Compare<double>(new Data(grid), 1e-10, large));
    }

    private bool Compare<T>(Data data, double tolerance, bool large)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> interpreter = null;
        if (Record.Exception(() => interpreter = Declared.Problem(data).Interpret<T>()) is { } refusal)
        {
            Assert.True(refusal is ArgumentException, $"{data}: {refusal}");
            Assert.ThrowsAny<ArgumentException>(() => Declared.Solver<T>(data));
            return false;
        }

        SolveOptions options = Same.Steps(Iterations) with { MeasureEvery = 5 };
        Solver<T> solver = Declared.Solver<T>(data);
        Solution<T> expected = interpreter.Solve(options), actual = solver.Solve(options);
        Same.Within(tolerance, expected, actual, data.ToString());
        if (!large) Same.Within(tolerance, expected, Declared.Solver<T>(data, narrow: true).Solve(options), $"{data}, narrow");
        if (!large && !Vector512.IsHardwareAccelerated)
        {
            Same.Within(tolerance, expected, Declared.Solver<T>(data, wide: true).Solve(options), $"{data}, emulated wide");
        }

        foreach (int threads in large ? [2, 3, 5] : new[] { 1 })
        {
            Same.Within(0, actual, solver.Solve(options with { Threads = threads }), $"{data}, again on {threads} threads");
        }

        return true;
    }
}
