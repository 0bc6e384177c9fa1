using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using PrePdhg.Generators.Evaluation;

namespace PrePdhg.Generators.Libraries;

/// <summary>The source that a referenced assembly carries, bound in a compilation of its own.</summary>
internal sealed class ImportedLibrary
{
    // The compiler keeps a reference's symbol from one edit to the next.
    private static readonly ConditionalWeakTable<IAssemblySymbol, StrongBox<ImportedLibrary?>> Known = new();

    private readonly Dictionary<string, ISymbol> symbols = [];

    private ImportedLibrary(Compilation compilation)
    {
        Compilation = compilation;
        foreach (INamedTypeSymbol type in Symbols.TypesIn(compilation.Assembly.GlobalNamespace))
        {
            foreach (ISymbol member in type.GetMembers()
                .Append(type)
                .Where(member => member is not IFieldSymbol { AssociatedSymbol: not null }))
            {
                symbols[Symbols.KeyOf(member)] = member;
            }
        }
    }

    public Compilation Compilation { get; }

    /// <summary>None if the assembly carries no source.</summary>
    public static ImportedLibrary? Of(IAssemblySymbol assembly, Compilation project) =>
        Known.GetValue(assembly, _ => new(DslTypes.UsesLibrary(assembly) ? Open(assembly, project) : null)).Value;

    /// <summary>The symbol in this source for one in the assembly's metadata.</summary>
    public ISymbol? Find(ISymbol symbol) => symbols.TryGetValue(Symbols.KeyOf(symbol), out ISymbol? found) ? found : null;

    private static ImportedLibrary? Open(IAssemblySymbol assembly, Compilation project)
    {
        SyntaxTree[] files = [.. assembly.GetAttributes().Select(LibraryExport.Parse).OfType<SyntaxTree>()];
        if (files.Length == 0) return null;

        IEnumerable<MetadataReference> others =
            project.References.Where(reference => project.GetAssemblyOrModuleSymbol(reference)?.Name != assembly.Name);
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            allowUnsafe: true,
            assemblyIdentityComparer: project.Options.AssemblyIdentityComparer);
        return new ImportedLibrary(CSharpCompilation.Create(assembly.Name, files, others, options));
    }
}
