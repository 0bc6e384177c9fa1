using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using PrePdhg.Generators.Diagnostics;
using PrePdhg.Generators.Emit;
using PrePdhg.Generators.Libraries;
using PrePdhg.Generators.Reading;

namespace PrePdhg.Generators;

/// <summary>Generates a solver for each method marked <c>[GenerateSolver]</c>.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class SolverGenerator : IIncrementalGenerator
{
    /// <summary>Past this many lines for one solver, the user is told how to get fewer.</summary>
    private const int MostLines = 20_000;

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        UnmarkedDeclarations.Register(context);
        LibraryExport.Register(context);
        var inDouble = Register(context, "PrePdhg.GenerateSolverAttribute");
        var inEither = Register(context, "PrePdhg.GenerateSolverAttribute`1");
        context.RegisterSourceOutput(inDouble.Combine(inEither).Combine(BuildSettings.Of(context)), static (target, input) =>
        {
            (var readings, BuildSettings settings) = input;
            DeclarationReading? first = readings.Left.Concat(readings.Right).FirstOrDefault(reading => reading.Solver is not null);
            if (first is not null && !settings.IsOptimised)
            {
                target.ReportDiagnostic(settings.Advice(Descriptors.Unoptimised, first.Places.Items[0]));
            }
        });
    }

    // Reading is cheap and runs after every edit. What it yields has no locations, so planning and emitting run only when a
    // declaration changes.
    private static IncrementalValueProvider<ImmutableArray<DeclarationReading>> Register(
        IncrementalGeneratorInitializationContext context, string attribute)
    {
        IncrementalValuesProvider<DeclarationReading> readings = context.SyntaxProvider
            .ForAttributeWithMetadataName(
                attribute,
                static (node, _) =>
                    node is BaseMethodDeclarationSyntax or LocalFunctionStatementSyntax or AccessorDeclarationSyntax or LambdaExpressionSyntax,
                DeclarationReader.Read);
        IncrementalValuesProvider<SolverOutput> outputs = readings
            .Where(static reading => reading.Solver is not null)
            .Select(static (reading, _) => reading.Solver!).WithTrackingName("Declarations")
            .Select(SolverCompiler.Compile).WithTrackingName("Solvers");

        context.RegisterSourceOutput(outputs, static (target, output) =>
        {
            foreach ((string hint, string text) in output.Files.Items) target.AddSource(hint, text);
        });
        context.RegisterSourceOutput(readings.Select(static (reading, _) => reading.Finding), static (target, finding) =>
        {
            if (finding is not null) target.ReportDiagnostic(finding.ToDiagnostic());
        });

        // An output knows only the numbers of its nodes; it meets the locations again here.
        IncrementalValueProvider<ImmutableArray<DeclarationReading>> all = readings.Collect();
        IncrementalValuesProvider<SolverOutput> notable = outputs.Where(static output =>
            output.Refusal is not null || output.Lines > MostLines);
        context.RegisterSourceOutput(notable.Combine(all.Combine(BuildSettings.Of(context))), static (target, input) =>
        {
            (SolverOutput output, (ImmutableArray<DeclarationReading> readings, BuildSettings settings)) = input;
            DeclarationReading reading = readings.First(each => each.Solver?.Hint == output.Hint);
            target.ReportDiagnostic(DiagnosticOf(output, reading, settings));
        });
        return all;
    }

    private static Diagnostic DiagnosticOf(SolverOutput output, DeclarationReading reading, BuildSettings settings)
    {
        Place[] places = reading.Places.Items;
        if (output.Refusal is var (origin, message))
        {
            return Diagnostic.Create(Descriptors.InvalidProblem, places[origin].ToLocation(), reading.Solver!.Declaration, message);
        }

        static string Count(int lines) => lines.ToString("N0", CultureInfo.InvariantCulture);
        return settings.Advice(Descriptors.TooMuchCode, places[0], Count(output.Lines), Count(MostLines));
    }
}
