using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.CompilerServices;

namespace PrePdhg.Binding;

/// <summary>What a program's compiled loops are good for under this library.</summary>
/// <param name="Plan">The plan that they were written for, or else today's.</param>
/// <param name="Bodies">The body of each loop of the schedule; none if the plan must be interpreted.</param>
/// <param name="Names">What the source calls the declaration's arguments.</param>
/// <param name="Warning">Why the solver will be slow, if it will.</param>
internal sealed record KernelMatch(Plan Plan, int[]? Bodies, string Names, string? Warning)
{
    // Release 1.0.0 keyed a method by two small numbers.
    private const int UnversionedMethods = 13;
    private const int UnversionedVariants = 7;

    private static readonly Edition[] Editions = [Edition.Current, Edition.Release110];

    public static KernelMatch Of<T>(Kernel<T>? kernel, Declaration declaration, MethodShape method, Func<Edition, Plan> planOf)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Plan current = planOf(Edition.Current);
        if (kernel is null) return new(current, null, "", null);
        Assembly assembly = kernel.GetType().Assembly;
        if (kernel.Version != LoopContract.Version)
        {
            IEnumerable<string> keys = kernel.Version == LoopContract.Unversioned ? UnversionedKeys() : [method.Signature];
            Compiled? old = keys.Select(key => kernel.Find(declaration, key)).FirstOrDefault(found => found is not null);
            return Stale(current, assembly, old);
        }

        Compiled compiled = kernel.Find(declaration, method.Signature) ?? throw new InvalidOperationException(
            "The declaration built a problem of another structure than the generator read in its source. Make its blocks independent of "
            + $"mutable state, or call Compile() from PrePdhg.Jit or Interpret() on it. It built {declaration.Signature}.");
        bool Fits(Plan plan) => compiled.Fingerprint == plan.Schedule.Fingerprint && compiled.Bodies.Length == plan.Schedule.Loops.Count;
        return Editions.Select(planOf).FirstOrDefault(Fits) is { } fitting
            ? new(fitting, compiled.Bodies, compiled.Names, WarningIfUnoptimised(assembly))
            : Stale(current, assembly, compiled);
    }

    // Stale loops are never run, but their names still serve the messages about bad arguments.
    private static KernelMatch Stale(Plan plan, Assembly assembly, Compiled? compiled) => new(
        plan,
        Bodies: null,
        compiled?.Names ?? "",
        $"{assembly.GetName().Name} was built with another version of PrePdhg.Dsl, so its solver is interpreted. Rebuild it to get generated loops.");

    private static string? WarningIfUnoptimised(Assembly assembly) => assembly.GetCustomAttribute<DebuggableAttribute>() is { IsJITOptimizerDisabled: true }
        ? $"{assembly.GetName().Name} is built without optimisation, so its loops run about ten times slower. Build in Release, or set <Optimize>true</Optimize>."
        : null;

    private static IEnumerable<string> UnversionedKeys() =>
        from method in Enumerable.Range(0, UnversionedMethods)
        from variant in Enumerable.Range(0, UnversionedVariants)
        select string.Create(CultureInfo.InvariantCulture, $"{method}.{variant}");
}
