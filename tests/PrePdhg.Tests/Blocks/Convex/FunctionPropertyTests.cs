using System.Reflection;
using PrePdhg.Compiler.Methods.Schemes.Admm;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Engines.Probing;
using static PrePdhg.Functions;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>The properties that every function block has, alone and under every rule.</summary>
public class FunctionPropertyTests
{
    public static TheoryData<string> Blocks => [.. FunctionCatalogue.Blocks.Keys];

    [Fact]
    public void TheCatalogueHoldsEveryPublicBlock()
    {
        IEnumerable<string> members = typeof(Functions)
            .GetMethods(BindingFlags.Public | BindingFlags.Static)
            .Select(method => method.Name.Replace("get_", ""));
        Assert.Empty(members.Except(FunctionCatalogue.Blocks.Values.Select(twin => twin.Block.Node.Name)).Except([nameof(Separable)]));
    }

    [Theory]
    [MemberData(nameof(Blocks))]
    public void PassesThePublicCheck(string block) => ForAll(FunctionCatalogue.Variants(block), twin =>
    {
        CheckResult result = Checks.Prox(NeedsKnownAxis(block, twin) ? Separable(Linear(0), Linear(0)) + twin.Block : twin.Block, 2, 2);
        Assert.True(result.Passed, result.Message);
    });

    [Theory]
    [MemberData(nameof(Blocks))]
    public void AgreesWithItsNaiveFormula(string block) => ForAll(FunctionCatalogue.Variants(block), twin =>
    {
        Problem[] problems = [.. Spaces(block, twin).Select(space => space.F(twin.Block))];
        FunctionProbe<double>[] probes = [.. problems.Select(problem => new FunctionProbe<double>(problem))];
        var single = new FunctionProbe<float>(problems[^1]);
        FunctionProbe<double>? conjugate = twin.HasConjugate ? new(Spaces(block, twin).Last().F(twin.Block.Conjugate)) : null;
        foreach ((int seed, double step) in new[] { (1, 0.3), (2, 4.0) })
        {
            double[] y = Draw(seed, 4, 3), expected =
                Ellipsoid.Minimise(p => twin.Penalised(p) + Jet.Sum(i => 0.5 / step * (p[i] - y[i]) * (p[i] - y[i]))).Point;
            foreach (FunctionProbe<double> probe in probes)
            {
                double[] p = probe.Prox(y, step), slope = Times(1 / step, Plus(y, -1, p));
                Close(expected, p, 2e-5, "prox");
                Close(slope, probe.ConjugateProx(Times(1 / step, y), 1 / step), 1e-10, "prox of the conjugate");
                CheckValue(twin, probe, y, p);
                CheckConjugate(twin, probe, slope, p, Draw(seed + 10, 4, 3));
                if (conjugate is null) continue;
                Close(slope, conjugate.Prox(Times(1 / step, y), 1 / step), 1e-10, "prox of Conjugate");
                Close(Dot(slope, p) - twin.ValueAt(p), conjugate.Value(slope), 1e-9, "value of Conjugate");
            }

            Close(expected, single.Prox(y, step), 1e-4, "prox in single precision");
            Close(twin.ValueAt(expected), single.Evaluate(expected).Value, 1e-4, "value in single precision");
        }
    });

    // Without a known first axis a grouped function is one whole-array call, which takes one weight.
    private static bool NeedsKnownAxis(string block, Twin twin) =>
        twin.Ties == Ties.Groups && block != nameof(CoupledL21) && twin.Block.Node is { Name: "*", Arguments: [{ Name: "array" }, _] };

    private static IEnumerable<Problem> Spaces(string block, Twin twin)
    {
        if (!NeedsKnownAxis(block, twin)) yield return Problem.Over(2, 2);
        yield return Problem.Over(2, 2).G(Operators.Identity >> Separable(L1, L1));
    }

    private static void CheckValue(Twin twin, FunctionProbe<double> probe, double[] y, double[] p)
    {
        Close(twin.ValueAt(p), probe.Value(p), 1e-10, "value at the prox");
        Close(twin.MissAt(y) > 0 ? double.PositiveInfinity : twin.ValueAt(y), probe.Value(y), 1e-10);
        FunctionReading reading = probe.Evaluate(y);
        Assert.True(double.IsFinite(reading.Value), $"The value at the nearest point is {reading.Value}.");
        Close(0, twin.MissAt(reading.Nearest), 1e-12, "miss of the nearest point");
        Assert.True(
            Dot(Plus(y, -1, reading.Nearest), Plus(p, -1, reading.Nearest)) <= 1e-10, "A point of the domain lies beyond the nearest one.");
    }

    private static void CheckConjugate(Twin twin, FunctionProbe<double> probe, double[] slope, double[] p, double[] u)
    {
        Close(Dot(slope, p) - twin.ValueAt(p), probe.Conjugate(slope, p).ValueAt(slope), 1e-9, "Fenchel's equation");
        FunctionReading dual = probe.Conjugate(u, p);
        Assert.True(double.IsFinite(dual.Value), $"The conjugate at the nearest slope is {dual.Value}.");

        // The point of a long step is close to where ⟨u, y⟩ − f(y) is largest, or far out if it has no largest value.
        double[] far = probe.Prox(Plus(p, 1e3, dual.Nearest), 1e3);
        foreach (double[] point in new[] { p, far })
        {
            Assert.True(dual.Value >= Dot(dual.Nearest, point) - twin.ValueAt(point) - 1e-8, "The Fenchel–Young inequality fails.");
        }

        if (dual.Gauge == 0) Close(u, dual.Nearest, 1e-12, "slope with gauge 0");
        else Assert.True(dual.Gauge > 1, $"The gauge is {dual.Gauge}.");
    }
}
