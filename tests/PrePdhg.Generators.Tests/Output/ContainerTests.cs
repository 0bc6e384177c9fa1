using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace PrePdhg.Generators.Tests;

/// <summary>Wherever a declaration stands and whatever it calls things, its solver compiles without a warning and runs.</summary>
public sealed class ContainerTests
{
    // BODY(b, w) stands for one small problem in the array b and the weight w. Every call states it with the array B and the weight 2.
    private static readonly (string Name, string Source, string Call)[] Cases =
    [
        ("global namespace", "partial class Top { [GenerateSolver] internal static Problem Make(double[] b) => BODY(b, 2); }", "Top.MakeSolver(B)"),
        (
            "nested and generic",
            "namespace One.Two { partial struct Outer<T> where T : struct { internal partial record Mid<U>(U Item) { [GenerateSolver] internal Problem Make(double[] b, T? unused) => BODY(b, 2); } } }",
            "new One.Two.Outer<int>.Mid<string>(\"\").MakeSolver(B, 1)"
        ),
        ("record struct", "partial record struct Weighted(double W) { [GenerateSolver] public readonly Problem Make(in ReadOnlySpan<double> b) { double[] own = b.ToArray(); return BODY(own, W); } }", "new Weighted(2).MakeSolver(B)"),
        ("interface", "partial interface IHolder<T> { [GenerateSolver] static Problem Make(params double[] b) => BODY(b, 2); }", "IHolder<int>.MakeSolver(B)"),
        ("extension", "static partial class Extended { [GenerateSolver] public static Problem Make(this double[] b, double w = 2, Edges e = Edges.Periodic, string? s = \"a\\\"\", float? f = 0.1f, nint n = -1) => BODY(b, w); }", "B.MakeSolver()"),
        ("keywords", "namespace @class { partial class @record { [GenerateSolver] public static Problem @new(double[] @ref, double @double) => BODY(@ref, @double); } }", "@class.@record.newSolver(@double: 2, @ref: B)"),
        (
            "emitted names",
            """
            partial class Clash
            {
                const int SimdVector = 0, MakeSolverKernel = 0, Math = 0, System = 0;
                [GenerateSolver] public static Problem Make(double[] x, double rows, double j, double start, double stop, double t0, double k0, double Simd, double lane, double var, double nuint, double tau, int Make) =>
                    Problem.Over(x.Length).F(rows * (j * (start * (stop * (t0 * (k0 * (Simd * (lane * (var * (nuint * (tau * SquaredL2.Around(x)))))))))))).G(Gradient1D >> L1).By(Method.Pdhg(0.3));
            }
            """,
            "Clash.MakeSolver(B, 2, 0.5, 4, 0.25, 8, 0.125, 16, 0.0625, 2, 0.5, 2, 0)"
        ),
        (
            "overloads and case",
            """
            partial class Twins
            {
                [GenerateSolver] public static Problem Make(int n) => Problem.Over(n).F(L1).By(Method.Pdhg());
                [GenerateSolver] public static Problem Make(double[] b) => BODY(b, 2);
            }
            partial class TWINS { [GenerateSolver] public static Problem Make(int n) => Twins.Make(n); }
            """,
            "Twins.MakeSolver(B)"
        ),
        ("partial method", "partial class Split { [GenerateSolver] public static partial Problem Make(double[] b); public static partial Problem Make(double[] b) => BODY(b, 2); }", "Split.MakeSolver(B)"),
        ("hiding", "sealed partial class Derived : Top { [GenerateSolver, Obsolete] internal static new Problem Make(double[] b) => Top.Make(b); }", "Derived.MakeSolver(B)"),
        (
            "both precisions",
            "partial class Both { [GenerateSolver, GenerateSolver<float>(Name = \"Single\")] public static Problem Make(double[] b) => BODY(b, 2); public static Solver<float> Other() => Single([1]); }",
            "Both.MakeSolver(B)"
        ),
        (
            "data from another solver",
            "partial class Chain { [GenerateSolver] public static Problem Make(double[] b) { double w = Top.MakeSolver(b).Explain().Length > 0 ? 2 : 3; Top.MakeSolver(b).Solve(); return BODY(b, w); } }",
            "Chain.MakeSolver(B)"
        ),
        (
            "private generic function",
            """
            partial class Owner
            {
                [GenerateSolver] public static Problem Make(double[] b) => Problem.Over(b.Length).F(Half<int>().Around(b)).G(Gradient1D >> L1).By(Method.Pdhg(0.3));
                static ConvexFunction Half<T>() => Pointwise<Square<T>>(2);
                struct Square<TTag> : IPointwiseFunction
                {
                    public static T Value<T>(T y, T w) where T : struct, ILanes<T> => 0.5 * w * y * y;
                    public static T Prox<T>(T y, T step, T w) where T : struct, ILanes<T> => y / (1 + (step * w));
                }
            }
            """,
            "Owner.MakeSolver(B)"
        ),
    ];

    private static readonly double[] Signal = Same.Entries(new Data(37).Image());

    private static readonly Lazy<Assembly> Compiled = new(() =>
        Consumer.Strict.Generate([.. Cases.Select(entry => Expand(entry.Source)), Calls(Cases.Select(entry => entry.Call))]).Load());

    public static TheoryData<string> Names => [.. Cases.Select(entry => entry.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheSolverRuns(string name) => AssertRuns(Compiled.Value, Array.FindIndex(Cases, entry => entry.Name == name));

    [Fact]
    public void AnOldProjectWithoutNullableTypesCanUseIt()
    {
        const string Source = """
            /// <summary>Documented.</summary>
            public partial record Old
            {
                /// <summary>Documented.</summary>
                [GenerateSolver] public static Problem Make(double[] b, object unused = null) => BODY(b, 2);

                [GenerateSolver] static Problem Custom(Tensor<float> b) => Problem.Over(b.Lengths).F(Pointwise<Ramp>(b)).G(Gradient1D >> Logistic(1));
            }
            """;
        var old = new Consumer
        {
            Language = LanguageVersion.CSharp9,
            Options = Consumer.Strict.Options.WithNullableContextOptions(NullableContextOptions.Disable),
        };
        AssertRuns(old.Generate(Expand(Source), Calls(["Old.MakeSolver(B)"])).Load(), 0);
    }

    private static string Expand(string source) => System.Text.RegularExpressions.Regex.Replace(
        source,
        @"BODY\((\S+), (\S+?)\)",
        "Problem.Over(new nint[] { $1.Length }).F($2 * SquaredL2.Around($1)).G(Gradient1D >> L1).By(Method.Pdhg(0.3))");

    private static string Calls(IEnumerable<string> calls) =>
        $"static class Calls {{ {string.Concat(calls.Select((call, i) => $"public static Solver<double> Call{i}(double[] B) => {call};\n"))} }}";

    private static void AssertRuns(Assembly assembly, int index)
    {
        Problem problem = Problem.Over(Signal.Length)
            .F(2 * Functions.SquaredL2.Around(Signal))
            .G(Operators.Gradient1D >> Functions.L1)
            .By(Method.Pdhg(0.3));
        Solution<double> actual = new Declared(assembly, "Calls").Call<Solver<double>>($"Call{index}", Signal).Solve(Same.Steps(7));
        Assert.Equal(SolverEngine.Generated, actual.Engine);
        Same.Within(1e-10, Same.Entries(problem.Interpret().Solve(Same.Steps(7)).X), Same.Entries(actual.X), "x");
    }
}
