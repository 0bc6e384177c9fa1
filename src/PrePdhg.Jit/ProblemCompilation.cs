using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Jit;

namespace PrePdhg;

/// <summary>Generated loops for a problem that no source generator can read.</summary>
public static class ProblemCompilation
{
    private const string NeedsJit =
        "Compile() loads the code that it writes, which NativeAOT cannot run. Set PublishAot to false, "
        + "declare the problem in a method marked [GenerateSolver], or call Interpret() on it.";

    /// <summary>
    /// A solver with the loops that <see cref="GenerateSolverAttribute"/> would give, compiled now. That takes seconds the first time.
    /// A later problem of the same structure uses them again, whatever its data and shapes.
    /// </summary>
    /// <exception cref="ArgumentException">The shapes, data or steps are not valid, or the method cannot take the problem.</exception>
    /// <exception cref="InsufficientMemoryException">The solver would not fit in memory.</exception>
    /// <exception cref="PlatformNotSupportedException">The program was published with NativeAOT.</exception>
    [RequiresDynamicCode(NeedsJit)]
    public static Solver<double> Compile(this Problem problem) => problem.Compile<double>();

    /// <inheritdoc cref="Compile(Problem)"/>
    /// <typeparam name="T"><see cref="double"/> or <see cref="float"/>.</typeparam>
    [RequiresDynamicCode(NeedsJit)]
    public static Solver<T> Compile<T>(this Problem problem)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        if (!RuntimeFeature.IsDynamicCodeSupported) throw new PlatformNotSupportedException(NeedsJit);

        try
        {
            return CompiledKernels<T>.FactoryFor(problem)(problem);
        }
        catch (PlanException refusal)
        {
            // Callers can only catch a public type by name.
            throw new ArgumentException(refusal.Message);
        }
    }
}
