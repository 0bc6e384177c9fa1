using System.Numerics.Tensors;
using Microsoft.CodeAnalysis;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;

namespace PrePdhg.Generators.Tests;

/// <summary>What happens between a generated factory and its first iteration.</summary>
public sealed class BindingTests
{
    private const string Source = """
        static partial class Bound
        {
            static readonly ConvexFunction[] Norms = [L1];

            [GenerateSolver]
            public static Problem Fit(Tensor<double> noisy, Tensor<double> edges, double lambda) => Helper(noisy, lambda).G(Gradient1D >> Weights(edges) >> L1);

            [GenerateSolver]
            public static Problem Any(double[] noisy, Method? method)
            {
                method ??= Method.Auto;
                return Problem.Over(noisy.Length).F(SquaredL2.Around(noisy)).G(Gradient1D >> L1).By(method);
            }

            [GenerateSolver]
            public static Problem Mutable() => Problem.Over(3).F(Norms[0]).By(Method.Pdhg());

            public static object Mutate() => Norms[0] = SquaredL2;

            static Problem Helper(Tensor<double> center, double weight) => Problem.Over(center.Lengths).F(weight * L1.Around(center)).By(Method.Pdhg());
        }
        """;

    private static readonly Lazy<Declared> Compiled = new(() => new(Consumer.Strict.Generate(Source).Load(), "Bound"));
    private static readonly double[] Noisy = Same.Entries(new Data(41).Image());

    [Theory]
    [InlineData("noisy", double.NaN, 1, 3, 1)]
    [InlineData("edges", 0, double.NaN, 3, 1)]
    [InlineData("edges", 0, 1, 2, 1)]
    [InlineData("lambda", 0, 1, 3, -1)]
    [InlineData("lambda", 0, 1, 3, double.PositiveInfinity)]
    public void AnErrorNamesTheDeclarationsArgument(string name, double pixel, double edge, int edges, double lambda)
    {
        ArgumentException error = Assert.ThrowsAny<ArgumentException>(() =>
            Compiled.Value.Call<Solver<double>>(
                "FitSolver", Tensor.Create([0, pixel, 1], [3]), Tensor.Create(Enumerable.Repeat(edge, edges).ToArray(), [edges]), lambda));
        Assert.Equal(name, error.ParamName);
        Assert.StartsWith(name, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AMethodParameterTakesEveryMethod()
    {
        Method[] methods =
        [
            Method.Auto, Method.Pdhg(0.3), Method.DiagonalPdhg, Method.ChambollePock(0.3, theta: 0.5),
            Method.ProvenIPrePdhg, Method.Ipdha1(2), Method.Rpdha1(2), Method.Rpdha2(2),
            Method.Rpdha1(2, null, 0.5, Operators.Identity), Method.Rpdha2(2, null, 0.5, Operators.Identity),
            Method.DouglasRachford(0.5), Method.PeacemanRachford(0.5, dual: true), Method.Pdfp(gamma: 1),
            .. Enumerable.Range(1, 3).SelectMany(sweeps => new[] { Method.IPrePdhg(0.3, sweeps), Method.IPreAdmm(0.3, sweeps) }),
            .. Enum.GetValues<AdmmForm>().Select(form => Method.Admm(0.5, form)),
        ];
        IEnumerable<string> all =
            from type in typeof(MethodDefinition).Assembly.GetTypes()
            where type.IsSubclassOf(typeof(MethodDefinition)) && !type.IsAbstract
            let definition = (MethodDefinition)Activator.CreateInstance(type)!
            from variant in definition.Variants
            select new MethodShape(definition, variant).Signature;
        Assert.Empty(all.Except(methods.Select(method => MethodShape.Of(method.Node).Signature)));
        Assert.All(methods.Append(null), method =>
            Same.Iterates(
                Compiled.Value.Call<Solver<double>>("AnySolver", Noisy, method), Compiled.Value.Call<Problem>("Any", Noisy, method)));
    }

    [Fact]
    public void AProblemOfAnotherStructureIsRefused()
    {
        Compiled.Value.Call<object>("Mutate");
        Assert.Contains(
            "another structure",
            Assert.Throws<InvalidOperationException>(() => Compiled.Value.Call<Solver<double>>("MutableSolver")).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(OptimizationLevel.Debug, 1)]
    [InlineData(OptimizationLevel.Release, 0)]
    public void OnlyAnUnoptimisedBuildIsWarnedOf(OptimizationLevel level, int warnings)
    {
        Build build =
            (Consumer.Strict with { Options = Consumer.Strict.Options.WithOptimizationLevel(level) }).Generate(Samples.Rof("Pdhg(0.3)"));
        Assert.Equal(Enumerable.Repeat("PDHG010", warnings), build.Diagnostics.Select(diagnostic => diagnostic.Id));
        var declared = new Declared(Build.Load(build.Emit()), "Signal");
        Solver<double> solver = declared.Call<Solver<double>>("RofSolver", Noisy, 2.0);
        Same.Iterates(solver, declared.Call<Problem>("Rof", Noisy, 2.0));
        Assert.Equal(
            warnings,
            solver.Solve(Same.Steps(1)).Warnings.Count(warning => warning.Contains("without optimisation", StringComparison.Ordinal)));
    }
}
