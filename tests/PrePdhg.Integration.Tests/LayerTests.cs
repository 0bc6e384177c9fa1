using System.Text.RegularExpressions;

namespace PrePdhg.Integration.Tests;

/// <summary>Each folder of the library uses only those before it, and the plain data types of Api.</summary>
public class LayerTests
{
    private static readonly string[] Layers =
    [
        "Threading", "Storing", "Numerics", "Distributed", "CompilerServices", "Binding",
        "Blocks", "Engines", "Certificates", "Algorithms", "Solving", "Api",
    ];

    private static readonly string Library = Path.Join(Repository.Root, "src", "PrePdhg.Dsl");

    [Fact]
    public void EveryFolderIsALayerWithItsOwnNamespace() => Assert.All(Sources(), source =>
    {
        Assert.Contains(source.Layer, Layers);
        if (source.Layer != "Api") Assert.Contains($"namespace PrePdhg.{source.Layer}", source.Code, StringComparison.Ordinal);
    });

    // A namespace of a later layer can be named in a using directive, or before a type anywhere.
    [Fact]
    public void NoFolderUsesALaterOne()
    {
        Source[] sources = Sources();
        IEnumerable<string> breaches =
            from source in sources
            from later in Layers.SkipWhile(layer => layer != source.Layer).Skip(1)
            let members = string.Join('|', sources.Where(other => other.Layer == later).Select(other => other.Member).Distinct())
            where Regex.IsMatch(source.Code, $@"using (static )?PrePdhg\.{later}\b|(?<!Compiler\.)\b{later}\.({members})\b")
            select $"{source.Path} uses {later}";
        Assert.Empty(breaches);
    }

    // Generated code hands its loops over through CompilerServices, which so creates solvers.
    [Fact]
    public void OnlyTheTopKnowsOfSolvers() => Assert.Empty(
        from source in Sources()
        where source.Layer is not ("Api" or "Solving" or "CompilerServices") && Regex.IsMatch(source.Code, @"\b(Solver|Solution)<")
        select source.Path);

    [Fact]
    public void CertificatesAndAlgorithmsDoNotDependOnThePrecision() => Assert.Empty(
        from source in Sources()
        where source.Layer is "Certificates" or "Algorithms" && Regex.IsMatch(source.Code, @"\b(class|record|struct) \w+<")
        select source.Path);

    private static Source[] Sources()
    {
        IEnumerable<string> files = Directory.EnumerateFiles(Library, "*.cs", SearchOption.AllDirectories);
        IEnumerable<Source> all = files.Select(file => new Source(Path.GetRelativePath(Library, file), File.ReadAllText(file)));
        return [.. all.Where(source => source.Layer is not ("bin" or "obj"))];
    }

    private sealed record Source(string Path, string Code)
    {
        public string Layer => Parts[0];

        /// <summary>The file or folder within that.</summary>
        public string Member => Regex.Match(Parts[1], @"\w+").Value;

        private string[] Parts => Path.Split('/', '\\');
    }
}
