namespace PrePdhg.Integration.Tests;

public sealed class CloneTests
{
    private const string Import = """<Import Project="clone/PrePdhg.Dsl.props" />""";

    private const string ProjectReferences = """
        <ItemGroup>
          <ProjectReference Include="../Importer/clone/src/PrePdhg.Dsl/PrePdhg.Dsl.csproj" />
          <ProjectReference Include="../Importer/clone/generators/PrePdhg.Generators/PrePdhg.Generators.csproj" OutputItemType="Analyzer" ReferenceOutputAssembly="false" />
        </ItemGroup>
        """;

    // One test, so that the clone is built once. It sees what is committed, not the working tree.
    // It lies inside the first project's folder, whose default items must leave it out.
    [Fact]
    public void AProgramUsesAFreshCloneByImportOrByProjectReferences()
    {
        using var scratch = new Scratch();
        scratch.Run("git", "clone", "--quiet", Repository.Root, "Importer/clone");

        Assert.Equal(Consumer.SampleOutput, Consumer.Run(scratch, "Importer", Import, Consumer.Sample));
        Assert.Equal(Consumer.SampleOutput, Consumer.Run(scratch, "Referrer", ProjectReferences, Consumer.Sample));
    }
}
