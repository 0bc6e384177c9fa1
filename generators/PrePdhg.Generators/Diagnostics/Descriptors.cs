using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Diagnostics;

/// <summary>Why a declaration cannot be compiled, or will be slow. Each message ends with the remedy.</summary>
internal static class Descriptors
{
    private const string Category = "PrePdhg";
    private const string AtRunTime = "call Compile() on the problem, from the package PrePdhg.Jit, or the slower Interpret().";

    public static readonly DiagnosticDescriptor BadMethod = new(
        "PDHG001", "The method cannot declare a solver", "'{0}' cannot declare a solver: {1}", Category, DiagnosticSeverity.Error, true);

    public static readonly DiagnosticDescriptor NotPartial = new(
        "PDHG002",
        "The type must be partial",
        "The solver is added to '{0}', so declare that type partial, and not file-local",
        Category,
        DiagnosticSeverity.Error,
        true);

    public static readonly DiagnosticDescriptor Unreadable = new(
        "PDHG003",
        "The generator cannot see this block",
        "In '{0}', the generator cannot see which blocks '{1}' stands for, because {2}. Build them where it can, or " + AtRunTime,
        Category,
        DiagnosticSeverity.Error,
        true);

    public static readonly DiagnosticDescriptor NotConstant = new(
        "PDHG004",
        "This value must be a constant",
        "In '{0}', '{1}' shapes the generated loops, so it must be known when compiling. Write a constant, or " + AtRunTime,
        Category,
        DiagnosticSeverity.Error,
        true);

    public static readonly DiagnosticDescriptor ControlFlow = new(
        "PDHG005",
        "The generator cannot follow this statement",
        "In '{0}', the generator cannot tell which blocks this builds. Use if, switch, a loop with constant bounds or one that only adds "
            + "like terms, or " + AtRunTime,
        Category,
        DiagnosticSeverity.Error,
        true);

    public static readonly DiagnosticDescriptor InvalidProblem = new(
        "PDHG006", "The problem cannot be solved as declared", "In '{0}': {1}", Category, DiagnosticSeverity.Error, true);

    public static readonly DiagnosticDescriptor BadName = new(
        "PDHG007",
        "The solver's name cannot be used",
        "The solver cannot be called '{0}', because {1}. Choose another with [GenerateSolver(Name = \"...\")].",
        Category,
        DiagnosticSeverity.Error,
        true);

    public static readonly DiagnosticDescriptor TooManyChoices = new(
        "PDHG008",
        "The declaration has too many alternatives",
        "The run-time choices in '{0}' allow more than {1} different problems. Split it into several declarations, or " + AtRunTime,
        Category,
        DiagnosticSeverity.Error,
        true);

    public static readonly DiagnosticDescriptor HiddenFunction = new(
        "PDHG009",
        "The pointwise function cannot be reached",
        "In '{0}', generated code in '{2}' cannot name the function '{1}'. Make it a concrete type that is accessible there, or "
            + AtRunTime,
        Category,
        DiagnosticSeverity.Error,
        true);

    public static readonly DiagnosticDescriptor Unoptimised = new(
        "PDHG010",
        "The solver is built without optimisation",
        "This project is built without optimisation, so its generated solvers run about ten times slower. Build with -c Release, or set <Optimize>true</Optimize>.",
        Category,
        DiagnosticSeverity.Warning,
        true);

    public static readonly DiagnosticDescriptor TooMuchCode = new(
        "PDHG011",
        "The solver's code is very long",
        "This solver has {0} lines of generated code, and more than {1} slow the build and the editor. Fix its method and other run-time choices "
            + "in the declaration, or give wide stencils Metric.Diagonal or Inner.Fista, which need no colours.",
        Category,
        DiagnosticSeverity.Warning,
        true);

    public static readonly DiagnosticDescriptor Unmarked = new(
        "PDHG012",
        "The declaration lacks its attribute",
        "'{0}Solver' is only generated if '{0}' is marked [GenerateSolver], in a partial type",
        Category,
        DiagnosticSeverity.Warning,
        true);

    /// <summary>The text of <see cref="InvalidProblem"/> for a fault of the generator's own.</summary>
    public static string Failure(Exception error) =>
        $"The generator failed on this declaration with {error.GetType().Name}: {error.Message} Please report it, and meanwhile call Interpret() on the problem.";
}
