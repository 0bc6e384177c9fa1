using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Diagnostics;

/// <summary>What the advice to a project depends on.</summary>
/// <param name="IsOptimised">Whether the generated loops will be compiled with optimisation.</param>
/// <param name="Provided">The ids of the advice for which the project has made provision, as the package's targets do.</param>
internal sealed record BuildSettings(bool IsOptimised, EquatableArray<string> Provided)
{
    public static IncrementalValueProvider<BuildSettings> Of(IncrementalGeneratorInitializationContext context) =>
        context.CompilationProvider.Select(static (compilation, _) => Of(compilation.Options));

    /// <summary>
    /// A warning where that is known to be harmless, and otherwise a message: the compiler cannot see whether MSBuild makes warnings
    /// errors.
    /// </summary>
    public Diagnostic Advice(DiagnosticDescriptor descriptor, Place place, params object[] arguments)
    {
        DiagnosticSeverity severity = Provided.Items.Contains(descriptor.Id) ? DiagnosticSeverity.Warning : DiagnosticSeverity.Info;
        return Diagnostic.Create(descriptor, place.ToLocation(), severity, additionalLocations: null, properties: null, arguments);
    }

    private static BuildSettings Of(CompilationOptions options)
    {
        string[] advice = [Descriptors.Unoptimised.Id, Descriptors.TooMuchCode.Id];
        return new BuildSettings(
            options.OptimizationLevel == OptimizationLevel.Release, new([.. advice.Where(options.SpecificDiagnosticOptions.ContainsKey)]));
    }
}
