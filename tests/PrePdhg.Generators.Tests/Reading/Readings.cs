using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines;

namespace PrePdhg.Generators.Tests;

/// <summary>
/// Many declarations in one compilation, for comparing the plans that the generator compiled with those that running them gives.
/// The loops themselves are not compiled, which keeps it quick.
/// </summary>
internal sealed partial class Readings
{
    private const int Choices = 12;

    private readonly List<string> names;
    private readonly Assembly assembly;

    /// <param name="members">For each name, what follows <c>Problem Declare(Data d)</c> in its class.</param>
    /// <param name="otherFile">Source that all of them may use.</param>
    /// <param name="project">Their project, if it is not the usual one.</param>
    public Readings(IReadOnlyDictionary<string, string> members, string otherFile = "", Consumer project = null)
    {
        string FileOf(string name, int index) =>
            $"using System.Collections.Immutable; partial class Case{index}\n{{\n[GenerateSolver] public static Problem Declare(Data d)\n{members[name]}\n}}";

        project ??= Consumer.Strict;
        names = [.. members.Keys];
        Build = project.Generate([.. names.Select(FileOf), otherFile]);
        assembly = project.Load((Build with { Output = Build.Input }).Emit());
    }

    public Build Build { get; }

    /// <summary>There is code for every plan that the declaration builds for some <see cref="Data.Choice"/>, and for no other.</summary>
    public void AssertAgreement(string name)
    {
        Assert.True(DiagnosticsOf(name) is [], string.Join('\n', DiagnosticsOf(name)));
        Assert.Equal(string.Join('\n', Built(name).Distinct().Order()), string.Join('\n', Compiled(name).Order()));
    }

    /// <summary>There is code for every such plan, or else an error. It tells which.</summary>
    public bool AssertNoMisreading(string name)
    {
        if (DiagnosticsOf(name) is [_, ..] refusals)
        {
            Assert.Matches("error PDHG00[3458]", Assert.Single(refusals));
            return false;
        }

        string missing = Built(name).Except(Compiled(name)).FirstOrDefault();
        Assert.True(missing is null, $"{missing} is missing from\n{string.Join('\n', Compiled(name))}");
        return true;
    }

    // An error in a shared helper is told by the declaration that it names.
    public string[] DiagnosticsOf(string name) =>
    [
        .. from diagnostic in Build.Diagnostics
           let text = diagnostic.ToString()
           let index = names.IndexOf(name)
           where text.StartsWith($"File{index}.cs", StringComparison.Ordinal)
               || text.Contains($"'Case{index}.Declare'", StringComparison.Ordinal)
           select text,
    ];

    private string CodeOf(string name) => Build.Result.GeneratedSources
        .Where(source => source.HintName == $"Case{names.IndexOf(name)}.DeclareSolver.Routines.g.cs")
        .Select(source => source.SourceText.ToString())
        .SingleOrDefault();

    private IEnumerable<string> Compiled(string name) =>
        Variant().Matches(CodeOf(name)).Select(match => $"{match.Groups[1]} {match.Groups[2]} {match.Groups[3]}");

    private IEnumerable<string> Built(string name) => Enumerable.Range(0, Choices).Select(choice =>
    {
        string[] repeated = [.. Repeated().Match(CodeOf(name)).Groups[1].Captures.Select(term => term.Value)];
        Problem problem = new Declared(assembly, $"Case{names.IndexOf(name)}").Problem(new Data(4, 6) { Choice = choice });
        var declaration = new Declaration(problem.Node, repeated);
        var method = MethodShape.Of(declaration.Method);
        long fingerprint = Plans.For(declaration, method).Schedule.Fingerprint;
        return string.Create(CultureInfo.InvariantCulture, $"{declaration.Signature} {method.Signature} {fingerprint}");
    });

    [GeneratedRegex("""RepeatedTerms\(\) => new string\[\] \{(?: "([^"]*)",?)+""")]
    private static partial Regex Repeated();

    [GeneratedRegex("""\("(.*)", "(.*)"\) => new\(\s+fingerprint: (-?\d+)L,""")]
    private static partial Regex Variant();
}
