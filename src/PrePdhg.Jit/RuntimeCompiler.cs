using System.Numerics;
using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace PrePdhg.Jit;

/// <summary>Compiles source against the assemblies that are running, and loads it.</summary>
internal static class RuntimeCompiler
{
    private const string WarmUp = """
        class WarmUp
        {
            void Loop(in PrePdhg.CompilerServices.Rows<double> rows, nuint stop)
            {
                ref double x = ref rows[0];
                var k = System.Numerics.Vector.Create(rows.Scalar(0) < 1 ? 1.0 : 2.0);
                for (nuint j = 0; j < stop; j += 4) System.Numerics.Vector.StoreUnsafe(k * System.Numerics.Vector.LoadUnsafe(ref x, j), ref x, j);
            }

            System.Func<int> Find(string a, string b) => (a, b) switch { ("a", "b") => GetHashCode, _ => throw new System.Exception() };
        }
        """;

    private static readonly Assembly Library = typeof(Problem).Assembly;
    private static readonly Lazy<MetadataReference[]> References = new(() => [.. Running().Distinct().Select(ReferenceTo)]);

    // Most of the first compilation goes to starting the compiler, which another core can do while the source is written.
    private static readonly Lazy<Task> Started = new(() => Task.Run(() => Emit([WarmUp], Stream.Null)));

    /// <summary>The one public type of the source.</summary>
    public static Type Compile(Func<string[]> write)
    {
        if (Environment.ProcessorCount > 1) _ = Started.Value;

        using var image = new MemoryStream();
        EmitResult result = Emit(write(), image);
        if (!result.Success)
        {
            Diagnostic error = result.Diagnostics.First(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
            throw new InvalidOperationException($"The loops did not compile: {error}. Please report it, and meanwhile call Interpret().");
        }

        image.Position = 0;
        return new KernelContext().LoadFromStream(image).GetExportedTypes().Single();
    }

    private static EmitResult Emit(string[] files, Stream image)
    {
        var parsing = new CSharpParseOptions(LanguageVersion.Latest, DocumentationMode.None);
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, warningLevel: 0);
        SyntaxTree[] trees = [.. files.AsParallel().AsOrdered().Select(file => CSharpSyntaxTree.ParseText(file, parsing))];
        return CSharpCompilation.Create("PrePdhg.Compiled", trees, References.Value, options).Emit(image);
    }

    // The library names the framework's types through facades, which forward them to the core assembly.
    private static IEnumerable<Assembly> Running()
    {
        string[] facades = ["System.Runtime", "System.Numerics.Vectors", "System.Runtime.Intrinsics", "System.Memory"];
        return [typeof(object).Assembly, typeof(Vector).Assembly, Library, .. facades.Select(Assembly.Load)];
    }

    // This also serves a program that is published as one file.
    private static unsafe MetadataReference ReferenceTo(Assembly assembly)
    {
        if (!assembly.TryGetRawMetadata(out byte* metadata, out int length))
        {
            throw new PlatformNotSupportedException($"Compile() cannot read the metadata of {assembly.GetName().Name}. Call Interpret().");
        }

        return AssemblyMetadata.Create(ModuleMetadata.CreateFromMetadata((nint)metadata, length)).GetReference();
    }

    /// <summary>A host such as a script engine may have loaded the library in a context of its own.</summary>
    private sealed class KernelContext() : AssemblyLoadContext(isCollectible: true)
    {
        protected override Assembly? Load(AssemblyName assemblyName) => assemblyName.Name == Library.GetName().Name ? Library : null;
    }
}
