using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Generators.Tests;

/// <summary>Whatever loops assume of the library is changed here, and must be noticed.</summary>
public sealed class ContractTests
{
    private static readonly double[] Noisy = Same.Entries(new Data(41).Image());

    private static readonly Dictionary<string, Action<Plan>> Mutations = new()
    {
        ["stores before loads"] = plan => FirstLoop(plan).Streams.Reverse(),
        ["order of masks"] = plan => FirstLoop(plan).Masks.Reverse(),
        ["order of stages"] = plan => Array.Reverse(FirstLoop(plan).Placements),
        ["order of loops"] = plan => Array.Reverse(plan.Schedule.StepsOf(plan.Schedule.Iteration)),
        ["shift of a row"] = plan => Overwrite(FirstLoop(plan).Streams[0], nameof(RowStream.Shift), 1),
        ["lifetime"] = plan => Overwrite(plan.Storage.Fields.First(field => field.Name == "v"), nameof(Field.Lifetime), Lifetime.State),
        ["period"] = plan => FirstLoop(plan).Domain.Period = new Offset(1, 2, 4),
        ["tier"] = plan => Overwrite(FirstLoop(plan), nameof(Loop.Tier), Tier.Interior),
        ["prefetches"] = plan => Overwrite(FirstLoop(plan), nameof(Loop.Prefetches), 9),
        ["number of a scalar"] = plan => Overwrite(plan.Storage.Scalars.First(scalar => scalar.Name == "tau"), nameof(Scalar.Id), 99),
        ["number of a total"] = plan => Overwrite(plan.Measurement.Objective, nameof(Total.Id), 99),
        ["kind of a total"] = plan => Overwrite(plan.Measurement.Objective, nameof(Total.IsMaximum), true),
    };

    public static TheoryData<string> Names => [.. Mutations.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheFingerprintCovers(string mutation)
    {
        Plan plan = NewPlan();
        long before = Fingerprint.Of(plan.Schedule);
        Assert.Equal(before, NewPlan().Schedule.Fingerprint);
        Mutations[mutation](plan);
        Assert.NotEqual(before, Fingerprint.Of(plan.Schedule));
    }

    [Theory]
    [InlineData(@"(?<=fingerprint: )-?\d+", "1")]
    [InlineData(@"(?<=ContractVersion => )\d+", "99")]
    [InlineData(@"(?<=bodies: new int\[\] \{)", "0, ")]
    [InlineData(@"protected override int ContractVersion.*", "")]
    public void LoopsUnderAnotherContractAreNotRun(string pattern, string replacement)
    {
        Declared declared = Altered(text => Regex.Replace(text, pattern, replacement));
        Solution<double> solution = declared.Call<Solver<double>>("RofSolver", Noisy, 2.0).Solve(Same.Steps(7));
        Assert.Equal(SolverEngine.Interpreted, solution.Engine);
        Assert.Contains("another version", Assert.Single(solution.Warnings), StringComparison.Ordinal);
        Same.Within(0, declared.Call<Problem>("Rof", Noisy, 2.0).Interpret().Solve(Same.Steps(7)), solution, "fallback");
    }

    [Fact]
    public void UnversionedLoopsStillNameABadArgument()
    {
        Declared declared = Altered(text =>
            Regex.Replace(text, "protected override int ContractVersion.*", "").Replace("\"Pdhg.0\"", "\"1.0\"", StringComparison.Ordinal));
        ArgumentException error = Assert.ThrowsAny<ArgumentException>(() => declared.Call<Solver<double>>("RofSolver", Noisy, -2.0));
        Assert.Equal("lambda", error.ParamName);
    }

    [Fact]
    public void PlanningGivesWayToCancellation()
    {
        Assert.Throws<OperationCanceledException>(() => Interruption.Allow(NewPlan, new CancellationToken(canceled: true)));
        Assert.NotEmpty(NewPlan().Schedule.Loops);
    }

    private static Plan NewPlan()
    {
        var declaration = new Declaration(Problem.Over(8, 8).F(2 * L1.Around(1)).G(Gradient2D >> L1).Node);
        return new Plan(declaration, MethodShape.Of(declaration.Method));
    }

    private static Loop FirstLoop(Plan plan) => plan.Schedule.LoopsOf(plan.Schedule.Iteration).First();

    private static void Overwrite(object owner, string property, object value) =>
        owner.GetType().GetField($"<{property}>k__BackingField", BindingFlags.Instance | BindingFlags.NonPublic)!.SetValue(owner, value);

    private static Declared Altered(Func<string, string> change)
    {
        Build build = Consumer.Strict.Generate(Samples.Rof("Pdhg(0.3)"));
        SyntaxTree tables =
            build.Result.GeneratedSources.Single(source => source.HintName.Contains("Routines", StringComparison.Ordinal)).SyntaxTree;
        SyntaxTree altered = CSharpSyntaxTree.ParseText(change(tables.ToString()), (CSharpParseOptions)tables.Options);
        return new Declared((build with { Output = build.Output.ReplaceSyntaxTree(tables, altered) }).Load(), "Signal");
    }
}
