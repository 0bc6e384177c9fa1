using System.Collections.Immutable;
using System.Numerics.Tensors;
using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace PrePdhg.Generators.Tests;

/// <summary>
/// The settings of a user's project. By default it is strict: every warning, documentation comments and checked arithmetic.
/// </summary>
internal sealed record Consumer
{
    public const string Usings = """
        using System;
        using System.Collections.Generic;
        using System.Linq;
        using System.Numerics.Tensors;
        using PrePdhg;
        using PrePdhg.Generators.Tests;
        using static PrePdhg.Functions;
        using static PrePdhg.Operators;

        """;

    private static readonly MetadataReference[] Libraries =
        [.. Net100.References.All, .. new[] { typeof(Problem), typeof(Tensor), typeof(Data) }.Select(type =>
            MetadataReference.CreateFromFile(type.Assembly.Location))];

    public static Consumer Strict { get; } = new();

    public LanguageVersion Language { get; init; } = LanguageVersion.CSharp14;

    public CSharpCompilationOptions Options { get; init; } = new(
        OutputKind.DynamicallyLinkedLibrary,
        optimizationLevel: OptimizationLevel.Release,
        checkOverflow: true,
        warningLevel: 9999,
        nullableContextOptions: NullableContextOptions.Enable);

    public string Name { get; init; } = "Consumer";

    /// <summary>The libraries that it uses besides ours: how the compiler sees each, and its image.</summary>
    public (MetadataReference Reference, byte[] Image)[] Uses { get; init; } = [];

    private CSharpParseOptions Parsing => new(Language, DocumentationMode.Diagnose);

    /// <summary>Runs the generator on these files, each with the usual usings.</summary>
    public Build Generate(params IEnumerable<string> files) => GenerateVerbatim(files.Select(file => Usings + file));

    public Build GenerateVerbatim(params IEnumerable<string> files) => Build.Of(Driver(), Compile(files));

    public GeneratorDriver Driver() =>
        CSharpGeneratorDriver.Create(
            [new SolverGenerator().AsSourceGenerator()],
            parseOptions: Parsing,
            driverOptions: new(default, trackIncrementalGeneratorSteps: true));

    public Compilation Compile(params IEnumerable<string> files) => CSharpCompilation.Create(
        Name,
        files.Select((file, i) => CSharpSyntaxTree.ParseText(file, Parsing, $"File{i}.cs", Encoding.UTF8)),
        [.. Libraries, .. Uses.Select(library => library.Reference)],
        Options);

    /// <summary>Loads a build of it with its libraries.</summary>
    public Assembly Load(byte[] image)
    {
        var context = new AssemblyLoadContext(null);
        foreach ((_, byte[] library) in Uses) context.LoadFromStream(new MemoryStream(library));
        return context.LoadFromStream(new MemoryStream(image));
    }
}

/// <summary>One run of the generator, with its input and output.</summary>
internal sealed record Build(GeneratorDriver Driver, Compilation Input, Compilation Output, ImmutableArray<Diagnostic> Diagnostics)
{
    public GeneratorRunResult Result => Driver.GetRunResult().Results[0];

    public static Build Of(GeneratorDriver driver, Compilation input)
    {
        var build = new Build(
            driver.RunGeneratorsAndUpdateCompilation(input, out Compilation output, out ImmutableArray<Diagnostic> diagnostics),
            input,
            output,
            diagnostics);
        Assert.True(build.Result.Exception is null, build.Result.Exception?.ToString());
        return build;
    }

    public static Assembly Load(byte[] image) => new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(image));

    /// <summary>Runs the same generator again after a change to one file.</summary>
    public Build Edit(int file, Func<string, string> change)
    {
        SyntaxTree old = Input.SyntaxTrees.ElementAt(file);
        return Of(
            Driver,
            Input.ReplaceSyntaxTree(
                old, CSharpSyntaxTree.ParseText(change(old.ToString()), (CSharpParseOptions)old.Options, old.FilePath, Encoding.UTF8)));
    }

    /// <summary>The compiled assembly, which must come with no error and no warning.</summary>
    public byte[] Emit()
    {
        using var image = new MemoryStream();
        EmitResult result = Output.Emit(image, xmlDocumentationStream: Stream.Null);
        string[] complaints = [.. result.Diagnostics
            .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
            .Select(diagnostic => diagnostic.ToString())];
        Assert.True(complaints.Length == 0, string.Join('\n', complaints.Take(20)));
        return image.ToArray();
    }

    /// <summary>The loaded assembly of a build about which neither generator nor compiler had anything to say.</summary>
    public Assembly Load()
    {
        Assert.True(Diagnostics.IsEmpty, string.Join('\n', Diagnostics));
        return Load(Emit());
    }
}
