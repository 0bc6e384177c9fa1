using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace PrePdhg.Generators.Tests;

public sealed class DiagnosticTests
{
    private const string Mark = "[GenerateSolver] static Problem";

    private static readonly Dictionary<string, string[]> Cases = new()
    {
        ["PDHG001"] =
        [
            In("[GenerateSolver] static int Make() => 1;"),
            In($"{Mark} Make<T>() => Problem.Over(3);"),
            In("[GenerateSolver] public virtual Problem Make() => Problem.Over(3);"),
            In($"{Mark} Make(ref int n) => Problem.Over(n);"),
            In("[GenerateSolver<Half>] static Problem Make() => Problem.Over(3);"),
            In($"{Mark} Make() => throw new NotSupportedException();"),
            In("[GenerateSolver] static extern Problem Make();"),
            In($"static void Outer() {{ {Mark} Make() => Problem.Over(3); }}"),
            $"partial interface ISource<out T> {{ {Mark} Make() => Problem.Over(3); }}",
            In("static Problem Made { [GenerateSolver] get => Problem.Over(3); }"),
        ],
        ["PDHG002"] =
        [
            $"class Whole {{ {Mark} Make() => Problem.Over(3); }}",
            $"class Outer {{ partial class Nested {{ {Mark} Make() => Problem.Over(3); }} }}",
            $"file partial class Local {{ {Mark} Make() => Problem.Over(3); }}",
        ],
        ["PDHG003"] =
        [
            In($"{Mark} Make(ConvexFunction f) => Problem.Over(3).F(f);"),
            In($"{Mark} Make() => Problem.Over(3).F(Foreign.Norm);"),
            In($"{Mark} Make(Func<Term> term) => Problem.Over(3).G(term());"),
            In($"{Mark} Make() => Problem.Over(3).F(Norm); static ConvexFunction Norm = L1;"),
            In($"{Mark} Make() => Problem.Over(3).F(Norm); static readonly ConvexFunction Norm = L1; static C() {{ Norm = L2; }}"),
            In("[GenerateSolver] Problem Make() => Problem.Over(3).F(Norm); public virtual ConvexFunction Norm => L1;"),
            In($"{Mark} Make() => Problem.Over(3).F(Norm()); static ConvexFunction Norm() => Norm() + Norm();"),
            In($"{Mark} Make() => Problem.Over(3).F((ConvexFunction)null!);"),
            In($"{Mark} Make(Action<Action> run) {{ var f = L1; Action change = () => f = L2; f = L1; run(change); return Problem.Over(3).F(f); }}"),
            In($"{Mark} Make() {{ LinearOperator[] parts = [Identity, Gradient1D]; Random.Shared.Shuffle(parts); return Problem.Over(3).G(Stack(parts) >> L1); }}"),
            In($"{Mark} Make(int n) {{ LinearOperator[] parts = [Identity, Gradient1D]; return Problem.Over(3).G(Stack(parts[n..]) >> L1); }}"),
            In($"{Mark} First() => Problem.Over(3).F(L1); {Mark} Make() {{ var rough = FirstSolver().SolveInto([]).X; return Problem.Over(3).F(L1.Around(rough)); }}"),
            In($"{Mark} Make(IComparer<Term> order) => Problem.Over(3).G(new[] {{ Identity >> L1 }}.Max(order)!);"),
            In($"{Mark} Make(IPrior prior) => Problem.Over(3).G(prior.Term); interface IPrior {{ Term Term {{ get; }} }}"),
        ],
        ["PDHG004"] =
        [
            In($"{Mark} Make(int reach) => Problem.Over(9).G(Stencil((0, 1), (reach, -1)) >> L1);"),
            In($"{Mark} Make(int n) => Problem.Over(9).G(Stencil(Taps(n)) >> L1); static (int, double)[] Taps(int far) => [(0, 1), (far, -1)];"),
            In($"{Mark} Make(Tensor<double> b) => Problem.Over(b.Lengths).G(Gradient2D >> CoupledL21((int)b.Lengths[0]));"),
            In($"{Mark} Make() {{ double reach = 1.7; return Problem.Over(9).G(Stencil(((int)reach, 1)) >> L1); }}"),
        ],
        ["PDHG005"] =
        [
            In($"{Mark} Make(int n) {{ var p = Problem.Over(3); for (int i = 0; i < n; i++) p = p.F(L1); return p; }}"),
            In($"{Mark} Make(int[] at) => Problem.Over(3).G(Stack(at.Select(_ => Identity).ToArray()) >> L1);"),
            In($"{Mark} Make() {{ try {{ return Problem.Over(3); }} catch (ArgumentException) {{ return Problem.Over(4); }} }}"),
            In($"{Mark} Make(bool plain) {{ var p = Problem.Over(3); if (plain) goto done; p = p.F(L1); done: return p; }}"),
            In($"{Mark} Make() {{ var p = Problem.Over(3); while (true) p = Problem.Over(4); }}"),
        ],
        ["PDHG006"] =
        [
            In($"{Mark} Make() => Problem.Over(3).F(Gradient1D >> L1);"),
            In($"{Mark} Make() => Problem.Over(3).F(L1 + L2);"),
            In($"{Mark} Make() => Problem.Over(3).Smooth(Identity >> L1);"),
            In($"{Mark} Make() => Problem.Over(3).G(Gradient1D >> L1, Metric.Gram(Inner.Exact));"),
            In($"{Mark} Make() => Problem.Over(3).G(Gradient1D >> L1).By(Method.ProvenIPrePdhg);"),
            In($"{Mark} Make() => Problem.Over(Variable.Over(3)).G(Variable.Over(3) >> L1);"),
            In($"{Mark} Make() {{ var a = Identity; for (int i = 0; i < 60; i++) a += a; return Problem.Over(3).G(a >> L1); }}"),
            In($"{Mark} Make(bool b) => Problem.Over(3).F(b ? Pointwise<Own<int>>() : Pointwise<Own<long>>()); struct Own<TTag> : IPointwiseFunction {{ {Formulas} }}"),
        ],
        ["PDHG007"] =
        [
            In("[GenerateSolver(Name = \"two words\")] static Problem Make() => Problem.Over(3);"),
            In($"{Mark} Make() => Problem.Over(3); int MakeSolver => 1;"),
            In("[GenerateSolver, GenerateSolver<float>] static Problem Make() => Problem.Over(3).F(L1);"),
        ],
        ["PDHG008"] = [In(
            $"{Mark} Make(bool[] on) {{ var p = Problem.Over(3); for (int i = 0; i < 7; i++) p = p.G(Identity >> (on[i] ? L1 : SquaredL2)); return p; }}")],
        ["PDHG009"] =
        [
            $"partial class C<T> where T : IPointwiseFunction {{ {Mark} Make() => Problem.Over(3).F(Pointwise<T>()); }}",
            In($"{Mark} Make() => Problem.Over(3).F(Other.Norm);")
                + $" class Other {{ public static ConvexFunction Norm => Pointwise<Own>(); struct Own : IPointwiseFunction {{ {Formulas} }} }}",
            In($"{Mark} Make() => Problem.Over(3).F(Pointwise<Own>());") + $" file struct Own : IPointwiseFunction {{ {Formulas} }}",
        ],
    };

    public static TheoryData<string> Ids => [.. Cases.Keys];

    private static string Formulas =>
        "static T IPointwiseFunction.Value<T>(T y, T p) => 0; static T IPointwiseFunction.Prox<T>(T y, T step, T p) => y;";

    [Theory]
    [MemberData(nameof(Ids))]
    public Task EachCauseIsReportedWhereItLies(string id) => Snapshot.Of(id, "txt", string.Join('\n', Cases[id].Select(source =>
    {
        Build build = Consumer.Strict.Generate(source);
        Assert.Empty(build.Output.GetDiagnostics()
            .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
            .Select(diagnostic => diagnostic.ToString()));
        Assert.True(build.Diagnostics is [var only] && only.Id == id, $"{source}\n{string.Join('\n', build.Diagnostics)}");
        Diagnostic found = build.Diagnostics[0];
        FileLinePositionSpan place = found.Location.GetLineSpan();
        Assert.Equal(
            ("File0.cs", Consumer.Usings.Count('\n'), DiagnosticSeverity.Error),
            (place.Path, place.StartLinePosition.Line, found.Severity));
        return $"{source}\n{new string(' ', place.StartLinePosition.Character)}{new string('^', found.Location.SourceSpan.Length)}\n{id}: {found.GetMessage(CultureInfo.InvariantCulture)}\n";
    })));

    [Fact]
    public void ALanguageVersionThatIsTooOldIsNamed()
    {
        Build build =
            (Consumer.Strict with { Language = LanguageVersion.CSharp8 }).Generate(In($"{Mark} Make() => Problem.Over(new Variable[0]);"));
        Assert.Contains("C# 9", Assert.Single(build.Diagnostics).GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("static Problem Make() => Problem.Over(3); static object Use() => MakeSolver();", true)]
    [InlineData("public static Problem Make() => Problem.Over(3); class D { object Use() => C.MakeSolver().Solve(); }", true)]
    [InlineData("[GenerateSolver] static Problem Make() => Problem.Over(3); static object Use() => MakeSolver();", false)]
    [InlineData("static Problem Make() => Problem.Over(3); static object MakeSolver() => MakeSolver();", false)]
    public void AForgottenAttributeIsNamed(string members, bool isForgotten) =>
        Assert.Equal(isForgotten ? ["PDHG012"] : [], Consumer.Strict.Generate(In(members)).Diagnostics.Select(diagnostic => diagnostic.Id));

    [Fact]
    public void AMemberWithTheNameOfTheUpdateIsLeftAlone() =>
        Assert.NotNull(Consumer.Strict
            .Generate(In($"{Mark} Make(int solver) => Problem.Over(solver); public static int UpdateMakeSolver => 1;"))
            .Load());

    [Fact]
    public void ARefusedDeclarationLeavesTheOthersTheirSolvers()
    {
        Build build =
            Consumer.Strict.Generate(In($"{Mark} Bad(ConvexFunction f) => Problem.Over(3).F(f); {Mark} Good() => Problem.Over(3).F(L1);"));
        Assert.Equal("PDHG003", Assert.Single(build.Diagnostics).Id);
        Assert.Contains(build.Result.GeneratedSources, source => source.HintName == "C.GoodSolver.g.cs");
    }

    // As in an editor: every token in turn is missing. The closing call is refused, so that no time goes to writing loops.
    [Fact]
    public void CodeThatIsBeingTypedNeverMakesTheGeneratorFail()
    {
        const string Source = """
            partial class C<TItem> {
                static readonly (int At, double)[] Taps = { (0, 1), (1, -1) };
                [GenerateSolver<float>(Name = "Fast")]
                static Problem Make(Tensor<double> b, bool flag = true, params int[] more) {
                    var (p, g) = (Problem.Over(b.Lengths), Own<Ramp>());
                    for (int i = 0; i < Taps.Length; i++) { if (flag) continue; Add(Stencil(Taps) + Stencil((Taps[i].At, 2))); }
                    switch (more[0]) { case 1: g += Box(0, b); break; }
                    return p.G(Stack([Identity]) >> g, Metric.Gram(Inner.Sweeps(2))).F(Gradient1D >> L1).By(Method.Admm(form: AdmmForm.Dual));
                    void Add(LinearOperator a) => p = p.G(a >> (flag switch { true => L1, _ => g }));
                }
                static ConvexFunction Own<T>() where T : IPointwiseFunction => Pointwise<T>();
            }
            """;
        Build whole = Consumer.Strict.Generate(Source);
        Assert.Equal("PDHG006", Assert.Single(whole.Diagnostics).Id);
        foreach (SyntaxToken token in whole.Input.SyntaxTrees
            .Single()
            .GetRoot()
            .DescendantTokens()
            .Where(token => token.SpanStart >= Consumer.Usings.Length))
        {
            Build build = whole.Edit(0, text => text.Remove(token.SpanStart, token.Span.Length));
            Assert.All(build.Diagnostics, diagnostic => Assert.False(
                diagnostic.ToString().Contains("generator failed", StringComparison.Ordinal),
                $"{diagnostic}\n{build.Input.SyntaxTrees.Single()}"));
        }
    }

    [Theory]
    [InlineData("Problem.Over(3).F(Missing)")]
    [InlineData("Problem.Over(3).F(L1 * L1)")]
    [InlineData("Problem.Over(3).F(Pointwise<Missing>())")]
    [InlineData("Problem.Over(3).G(Stencil((missing, 1)) >> L1)")]
    [InlineData("Problem.Over(3).")]
    [InlineData("L1")]
    public void CodeThatDoesNotCompileIsLeftToTheCompiler(string body)
    {
        Build build = Consumer.Strict.Generate(In($"{Mark} Make() => {body};"));
        Assert.Empty(build.Diagnostics);
        Assert.Empty(build.Result.GeneratedSources);
    }

    private static string In(string members) => $"partial class C {{ {members} }}";
}
