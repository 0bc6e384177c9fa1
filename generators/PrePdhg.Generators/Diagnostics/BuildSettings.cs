using Microsoft.CodeAnalysis;

namespace PrePdhg.Generators.Diagnostics;

/// <summary>What the advice to a project depends on.</summary>
/// <param name="IsOptimised">Whether the generated loops will be compiled with optimisation.</param>
/// <param name="Fatal">The ids of the advice that would fail the build as a warning, though the user has not asked for that by its id.</param>
internal sealed record BuildSettings(bool IsOptimised, EquatableArray<string> Fatal)
{
    public static IncrementalValueProvider<BuildSettings> Of(IncrementalGeneratorInitializationContext context) =>
        context.CompilationProvider.Select(static (compilation, _) => Of(compilation.Options));

    /// <summary>A warning, or only a message where a warning would be made an error.</summary>
    public Diagnostic Advice(DiagnosticDescriptor descriptor, Place place, params object[] arguments)
    {
        DiagnosticSeverity severity = Fatal.Items.Contains(descriptor.Id) ? DiagnosticSeverity.Info : DiagnosticSeverity.Warning;
        return Diagnostic.Create(descriptor, place.ToLocation(), severity, additionalLocations: null, properties: null, arguments);
    }

    private static BuildSettings Of(CompilationOptions options)
    {
        bool IsFatal(string id) => options.GeneralDiagnosticOption == ReportDiagnostic.Error && !options.SpecificDiagnosticOptions.ContainsKey(id);
        string[] advice = [Descriptors.Unoptimised.Id, Descriptors.TooMuchCode.Id];
        return new BuildSettings(options.OptimizationLevel == OptimizationLevel.Release, new([.. advice.Where(IsFatal)]));
    }
}
