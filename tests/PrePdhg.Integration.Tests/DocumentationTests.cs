using System.Globalization;
using System.Numerics.Tensors;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using PrePdhg.Generators;
using PrePdhg.IO;

namespace PrePdhg.Integration.Tests;

/// <summary>
/// A <c>csharp</c> fence is a whole program, and an <c>output</c> fence straight after it is what it prints.
/// A <c>cs</c> fence is a fragment.
/// </summary>
public sealed partial class DocumentationTests
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; global using System.Threading; global using System.Threading.Tasks;";

    private static readonly MetadataReference[] References =
        [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path =>
                Path.GetFileName(path).Split('.') is ["System", ..] or ["PrePdhg", "Dsl" or "Models" or "IO" or "Jit" or "Mpi", _])
            .Select(path => MetadataReference.CreateFromFile(path))];

    public static TheoryData<string, int> Samples
    {
        get
        {
            var samples = new TheoryData<string, int>();
            foreach (string page in Pages)
            {
                for (int number = 1; number <= SamplesOf(page).Count; number++) samples.Add(page, number);
            }

            return samples;
        }
    }

    /// <summary>Those of each release that today's pages have changed or dropped. The rest are among today's.</summary>
    public static TheoryData<string, string, int> ReleasedSamples
    {
        get
        {
            HashSet<string> known = [.. Pages.SelectMany(SamplesOf).Select(sample => sample.Value)];
            var samples = new TheoryData<string, string, int>();
            foreach (Release release in Release.All)
            {
                foreach (string page in release.Pages())
                {
                    foreach ((int index, Match sample) in Fence().Matches(release.Read(page)).Index())
                    {
                        if (known.Add(sample.Value)) samples.Add(release.Version, page, index + 1);
                    }
                }
            }

            return samples;
        }
    }

    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Path.Join(Repository.Root, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Append("README.md");

    [Theory]
    [MemberData(nameof(Samples))]
    public void ASampleCompilesWithoutWarningsAndRuns(string page, int number) => Check(SamplesOf(page)[number - 1]);

    [Theory]
    [MemberData(nameof(ReleasedSamples))]
    public void ASampleOfAReleaseStillCompilesAndRuns(string version, string page, int number) =>
        Check(Fence().Matches(Release.Of(version).Read(page))[number - 1]);

    private static void Check(Match sample)
    {
        string code = sample.Groups["code"].Value;
        using var scratch = new Scratch();
        Assembly program = Compile(FileName().Replace(code, name => $"@\"{Drawn(scratch.PathOf(name.Groups[1].Value))}\""));
        if (code.Contains(" File.", StringComparison.Ordinal)) return;

        string printed = Run(program);
        if (sample.Groups["output"] is { Success: true } output) Assert.Equal(output.Value, printed, ignoreLineEndingDifferences: true);
    }

    // Whatever picture a sample loads is there.
    private static string Drawn(string path)
    {
        ArrayFile.Save(path, Tensor.Create([.. Enumerable.Range(0, 3 * 8 * 8).Select(index => index % 7 / 7.0)], [3, 8, 8]));
        return path;
    }

    private static MatchCollection SamplesOf(string page) => Fence().Matches(File.ReadAllText(Path.Join(Repository.Root, page)));

    private static Assembly Compile(string code)
    {
        var options = new CSharpCompilationOptions(
            OutputKind.ConsoleApplication,
            optimizationLevel: OptimizationLevel.Release,
            nullableContextOptions: NullableContextOptions.Enable,
            warningLevel: 9999);
        var source = CSharpCompilation.Create(
            "Sample", [CSharpSyntaxTree.ParseText(code), CSharpSyntaxTree.ParseText(ImplicitUsings)], References, options);
        CSharpGeneratorDriver
            .Create(new SolverGenerator())
            .RunGeneratorsAndUpdateCompilation(source, out Compilation generated, out var findings);

        using var image = new MemoryStream();
        Diagnostic[] faults =
            [.. findings.Concat(generated.Emit(image).Diagnostics).Where(finding => finding.Severity >= DiagnosticSeverity.Warning)];
        Assert.True(faults.Length == 0, string.Join<Diagnostic>('\n', faults));
        return Assembly.Load(image.ToArray());
    }

    // No other class here writes to the console, and the tests of one class run in turn.
    private static string Run(Assembly program)
    {
        (TextWriter console, CultureInfo culture) = (Console.Out, CultureInfo.CurrentCulture);
        using var printed = new StringWriter(CultureInfo.InvariantCulture);
        Console.SetOut(printed);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            object exitCode =
                program.EntryPoint.Invoke(null, program.EntryPoint.GetParameters().Length == 0 ? [] : [Array.Empty<string>()]);
            Assert.True(exitCode is null or 0, $"The sample returned {exitCode}.");
            return printed.ToString();
        }
        finally
        {
            Console.SetOut(console);
            CultureInfo.CurrentCulture = culture;
        }
    }

    [GeneratedRegex(@"^```csharp\n(?<code>.*?)^```(\n\n```output\n(?<output>.*?)^```)?", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"""(\w+\.(?:png|tif))""")]
    private static partial Regex FileName();
}
