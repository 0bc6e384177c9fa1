using System.Numerics;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>Every function as f and as g under the automatic method, against the ellipsoid method.</summary>
public class FunctionSolveTests
{
    private static readonly double[] Data = [1.1, -0.6, 0.4, 2], Entries = Draw(5, 16, 0.3);
    private static readonly Twin Smooth = FunctionCatalogue.Blocks[nameof(SquaredL2)].Around(Data), Sharp =
        FunctionCatalogue.Blocks[nameof(L1)].Around(Data).Times(4);
    private static readonly Map Dense =
        new(Identity + Matrix(Shaped(Entries, 4, 4)), x => Jet.Each(i => x[i] + Jet.Sum(j => Entries[(4 * i) + j] * x[j])));
    private static readonly Map Fused =
        new(Identity + (0.3 * Gradient1D), x => Jet.Each(i => i % 2 == 0 ? x[i] + (0.3 * (x[i + 1] - x[i])) : x[i]));

    public static TheoryData<string> Blocks => [.. FunctionCatalogue.Blocks.Keys];

    [Theory]
    [MemberData(nameof(Blocks))]
    public void SolvesAsF(string block) => ForAll(Cases(block), each => Solve<double>(each.Twin, each.Map, each.Partner, 1e-5));

    [Theory]
    [MemberData(nameof(Blocks))]
    public void SolvesAsG(string block) => ForAll(Cases(block), each => Solve<double>(each.Partner, each.Map, each.Twin, 1e-5));

    [Theory]
    [MemberData(nameof(Blocks))]
    public void SolvesInSinglePrecision(string block)
    {
        Solve<float>(FunctionCatalogue.Blocks[block], Fused, Sharp, 1e-3);
        Solve<float>(Smooth, Dense, FunctionCatalogue.Blocks[block], 1e-3);
    }

    private static IEnumerable<(string Name, (Twin Twin, Map Map, Twin Partner) Case)> Cases(string block)
    {
        Dictionary<string, Twin> variants = FunctionCatalogue.Variants(block).ToDictionary();
        yield return ("matrix, squares", (variants["alone"], Dense, Smooth));
        yield return ("stencil, L1", (variants["alone"], Fused, Sharp));
        yield return ("combined, matrix, L1", (variants["combined"], Dense, Sharp));
        string zeroed = variants["alone"].Ties == Ties.Entries ? "weighted" : "scaled by zero";
        yield return ($"{zeroed}, stencil, squares", (variants[zeroed], Fused, Smooth));
    }

    private static void Solve<T>(Twin f, Map a, Twin g, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double optimum = Ellipsoid.Minimise(x => f.Penalised(x) + g.Penalised(a.Naive(x))).Value, highest = double.NegativeInfinity;
        var options = new SolveOptions
        {
            MeasureEvery = 1,
            MaxIterations = 5000,
            Threads = 1,
            Progress = new Listener(progress => highest = Math.Max(highest, progress.Bound)),
        };
        Solution<T> solution = Problem.Over(2, 2).F(f.Block).G(a.Block >> g.Block).Interpret<T>().Solve(options);

        // Single precision solves the problem whose data has been rounded.
        Assert.True(
            highest <= optimum + (typeof(T) == typeof(float) ? 1e-6 : 1e-11), $"The bound {highest} is above the optimum {optimum}.");
        Assert.True(
            solution.Status == SolveStatus.Solved,
            $"{solution.Status} after {solution.Iterations} with {solution.Rule} {solution.Error}, at {solution.Objective} for {optimum}.");
        Close(optimum, solution.Objective, tolerance, "objective");
        double[] x = [.. solution.X.Select(double.CreateTruncating)], image =
            [.. a.Naive(Jet.Each(i => x[i])).Select(entry => entry.Value)];
        Close(optimum, f.ValueAt(x) + g.ValueAt(image), 2 * tolerance, "objective at X");
        Close(0, f.MissAt(x) + g.MissAt(image), 5 * tolerance, "miss at X");
    }

    private sealed record Map(LinearOperator Block, Func<Jet[], Jet[]> Naive);
}
