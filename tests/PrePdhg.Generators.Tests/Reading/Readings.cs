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
    public Readings(IReadOnlyDictionary<string, string> members, string otherFile = "")
    {
        names = [.. members.Keys];
        Build = Consumer.Strict.Generate([.. names.Select((name, i) => $"partial class Case{i}\n{{\n[GenerateSolver] public static Problem Declare(Data d)\n{members[name]}\n}}"), otherFile]);
        assembly = Build.Load((Build with { Output = Build.Input }).Emit());
    }

    public Build Build { get; }

    /// <summary>There is code for every plan that the declaration builds for some <see cref="Data.Choice"/>, and for no other.</summary>
    public void AssertAgreement(string name)
    {
        int index = names.IndexOf(name);
        Assert.Empty(Build.Diagnostics.Where(diagnostic => diagnostic.Location.GetLineSpan().Path == $"File{index}.cs").Select(diagnostic => diagnostic.ToString()));
        string code = Assert.Single(Build.Result.GeneratedSources, source => source.HintName == $"Case{index}.DeclareSolver.Routines.g.cs").SourceText.ToString();
        IEnumerable<string> compiled = Variant().Matches(code).Select(match => $"{match.Groups[1]} {match.Groups[2]} {match.Groups[3]}");
        IEnumerable<string> built = Enumerable.Range(0, Choices).Select(choice =>
        {
            var declaration = new Declaration(new Declared(assembly, $"Case{index}").Problem(new Data(4, 6) { Choice = choice }).Node);
            var method = MethodShape.Of(declaration.Method);
            return string.Create(CultureInfo.InvariantCulture, $"{declaration.Signature} {method.Signature} {Plans.For(declaration, method).Schedule.Fingerprint}");
        });
        Assert.Equal(string.Join('\n', built.Distinct().Order()), string.Join('\n', compiled.Order()));
    }

    [GeneratedRegex("""\("(.*)", "(.*)"\) => new\(\s+fingerprint: (-?\d+)L,""")]
    private static partial Regex Variant();
}
