using System.Globalization;
using System.Numerics.Tensors;
using System.Reflection;
using System.Text.RegularExpressions;

namespace PrePdhg.Generators.Tests;

/// <summary>Chosen declarations: their answers, what is fused, and their use of threads and memory.</summary>
public sealed class KernelTests
{
    private static readonly Dictionary<string, string> Bodies = new()
    {
        ["Labels"] = "Problem.Over(d.Shape(3)).F(Linear(d.Image(1, 3)) + GroupSimplex(3)).G(Gradient2D >> GroupHuber(0.2) / 4).By(Method.Pdhg(0.3))",
        ["AnyLabels"] = "Problem.Over(d.Shape(3)).F(Linear(d.Image(1, 3)) + GroupSimplex()).G(NuclearNorm).G(SumAlong(1) >> WholeArray(new HalfSquares())).By(Method.Pdhg(0.3))",
        ["Moduli"] = "Problem.OverComplex(d.Grid).F(L1.Around(Fourier().ApplyComplex(d.Waves()))).G(Gradient2D >> Weights(d.Image(2)) >> L1).By(Method.IPrePdhg(0.3, 1))",
        ["Coiled"] = "Problem.OverComplex(d.Grid).G(Coils(d.Waves(2)) >> Fourier() >> Mask(Data.Bits(1, d.Grid)) >> SquaredL2.Around(d.Waves(2))).G(Gradient2D >> L21)",
        ["Divergence"] = "Problem.Over(d.Shape(2)).F(L21).Constraint(Divergence2D, 0).By(Method.IPrePdhg(0.3, 1))",
        ["Gradient"] = "Problem.Over(d.Grid).F(L1.Around(d.Image())).G(Gradient2D >> L1).By(Method.IPrePdhg(0.3, 1))",
        ["Volume"] = "Problem.Over(d.Grid).F(L1.Around(d.Image())).G(Gradient3D >> L1).By(Method.IPrePdhg(0.3, 1))",
        ["SecondDifferences"] = "Problem.Over(d.Grid).F(SquaredL2.Around(d.Image())).G(Stencil((0, -1, 1), (0, 0, -2), (0, 1, 1)) >> Data.Holed(2, d.Grid) * L1.Around(d.Image(3))).By(Method.IPrePdhg(0.3, 1))",
        ["Isotropic"] = "Problem.Over(d.Grid).F(4 * SquaredL2.Around(d.Image())).G(Gradient2D >> L21)",
        ["SweptSignal"] = "Problem.Over(d.Grid).F(L1.Around(d.Image())).G(Gradient1D >> L1).By(Method.IPrePdhg(0.3, 3))",
        ["PlainSignal"] = "Problem.Over(d.Grid).F(L1.Around(d.Image())).G(Gradient1D >> Gradient1D >> L1).By(Method.Pdhg(0.3))",
        ["SignalInABall"] = "Problem.Over(d.Grid).F(L2Ball(5).Around(d.Image())).G(Gradient1D >> L1).By(Method.Pdhg(0.3))",
        ["Sparse"] = "Problem.Over(d.Grid).F(L1.Around(d.Image())).G(Matrix(Data.Sparse(1, 50, d.Grid)) >> SquaredL2).G(Gradient2D >> L1).By(Method.IPrePdhg(0.3, 4))",
    };

    private static readonly Lazy<Assembly> Compiled = new(() => Consumer.Strict.Generate(
        Bodies.Select(entry =>
            $"static partial class {entry.Key} {{ [GenerateSolver] public static Problem Declare(Data d) => {entry.Value}; }}")
            .Append(Samples.Rof("Auto", "GenerateSolver<float>"))).Load());

    private static readonly Lazy<Assembly> Readme = new(() => Samples.ImagingBuild.Load());

    // There is a stage for x and one for each colour. Only a stage that needs another column's new value has to start a loop.
    [Theory]
    [InlineData("Divergence", 2, 3)]
    [InlineData("Gradient", 4, 4)]
    [InlineData("Volume", 6, 6)]
    [InlineData("SecondDifferences", 3, 4)]
    public void AnIterationIsColouredFusedAndPipelined(string name, int colours, int mostLoops)
    {
        (var declared, var data) = (new Declared(Compiled.Value, name), new Data(3, 20, 75));
        Solver<double> solver = declared.Solver<double>(data);
        string plan = solver.Explain();
        int NumberIn(string pattern) =>
            int.Parse(Assert.Single(Regex.Matches(plan, pattern)).Groups[1].Value, CultureInfo.InvariantCulture);

        Assert.Equal(colours, NumberIn(@"(\d+) colours"));
        Assert.InRange(NumberIn(@"fused into (\d+) loop"), 1, mostLoops);
        Assert.InRange(NumberIn(@"(\d+) iterations share"), 2, int.MaxValue);
        Assert.DoesNotContain("whole-array", plan, StringComparison.Ordinal);
        Same.Iterates(solver, declared.Problem(data));
    }

    // Long signals are cut into chunks, of which the last may be nearly empty, and tall slices keep their scratch in a ring.
    [Theory]
    [InlineData("SweptSignal", 1, 1, 40_001)]
    [InlineData("SweptSignal", 1, 3, 16_394)]
    [InlineData("PlainSignal", 1, 2, 8_709)]
    [InlineData("SignalInABall", 1, 1, 33_000)]
    [InlineData("Volume", 5, 201, 19)]
    [InlineData("Volume", 61, 193, 7)]
    public void LongAxesAgreeWithTheInterpreterOnAnyThreads(string name, int slices, int rows, int columns)
    {
        (var declared, var data) = (new Declared(Compiled.Value, name), new Data(slices, rows, columns));
        Solver<double> solver = declared.Solver<double>(data);
        Same.Iterates(solver, declared.Problem(data));

        var options = new SolveOptions { Tolerance = 0, MaxIterations = 45, Threads = 1 };
        Assert.Equal(Same.Entries(solver.Solve(options).X), Same.Entries(solver.Solve(options with { Threads = 3 }).X));
        Assert.Equal(Same.Entries(solver.Solve(options).X), Same.Entries(solver.Solve(options with { Threads = 14 }).X));
    }

    [Theory]
    [InlineData("Labels")]
    [InlineData("AnyLabels")]
    [InlineData("Moduli")]
    [InlineData("Coiled")]
    public void ImagingBlocksAgreeWithTheInterpreter(string name)
    {
        (var declared, var data) = (new Declared(Compiled.Value, name), new Data(13, 38));
        Same.Iterates(declared.Solver<double>(data), declared.Problem(data));
    }

    // Removing a spike of height 5 costs 5, and keeping it 20.
    [Fact]
    public void TheReadmeProgramRemovesASpike() => Assert.Equal(5000, Readme.Value.EntryPoint.Invoke(null, [Array.Empty<string>()]));

    [Fact]
    public void TheCutIsTheBestOfAllLabellings()
    {
        (Tensor<double> unary, Tensor<double> edges) = (Data.Noise(4, [3, 4]), Tensor.Multiply(Data.Holed(5, [2, 3, 4]), 0.2));
        (double[] cost, double[] weight) = (Same.Entries(unary), Same.Entries(edges));
        double Energy(int labels)
        {
            int At(int i) => (labels >> i) & 1;
            return Enumerable.Range(0, 12).Sum(i =>
                (cost[i] * At(i))
                    + (i < 8 ? weight[i] * Math.Abs(At(i + 4) - At(i)) : 0)
                    + (i % 4 < 3 ? weight[12 + i] * Math.Abs(At(i + 1) - At(i)) : 0));
        }

        AssertSolved(
            Enumerable.Range(0, 1 << 12).Min(Energy),
            new Declared(Readme.Value, "Imaging").Call<Solver<double>>("CutSolver", unary, edges).Solve(new() { Tolerance = 1e-9 }));
    }

    [Fact]
    public void ALassoWithOrthogonalColumnsIsASoftThreshold()
    {
        // A = 2Q for a Hadamard matrix Q, and Aᵀb = (8, 0, 4, 0), so x = soft(Aᵀb, 1)/4.
        Tensor<double> a =
            Tensor.Create([1.0, 1, 1, 1, 1, -1, 1, -1, 1, 1, -1, -1, 1, -1, -1, 1], [4, 4]), b = Tensor.Create([3.0, 3, 1, 1], [4]);
        Solution<double> solution = new Declared(Readme.Value, "Imaging")
            .Call<Solver<double>>("RegressSolver", a, b, 1.0)
            .Solve(new() { Tolerance = 1e-10 });
        AssertSolved(2.75, solution);
        Same.Within(1e-4, [1.75, 0, 0.75, 0], Same.Entries(solution.X), "x");
    }

    // Each side of a step moves towards the other by 1/(λ · its length).
    [Fact]
    public void AStepShrinksAsItsClosedFormSaysInSinglePrecision()
    {
        double[] step = [.. Enumerable.Repeat(0.0, 20), .. Enumerable.Repeat(1.0, 50)];
        Solution<float> solution = new Declared(Compiled.Value, "Signal")
            .Call<Solver<float>>("RofSolver", step, 1.0)
            .Solve(new() { Tolerance = 1e-5 });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Same.Within(5e-3, [.. step.Select(level => level == 0 ? 0.05 : 0.98)], Same.Entries(solution.X), "x");
    }

    [Fact]
    public void TheAutomaticMethodGivesTheSameBitsOnAnyThreadsAndWhenReused()
    {
        var data = new Data(400, 90);
        Solver<double>[] solvers =
        [
            new Declared(Compiled.Value, "Isotropic").Solver<double>(data),
            new Declared(Readme.Value, "Imaging").Call<Solver<double>>("DenoiseSolver", data.Image(), 1.0),
        ];
        foreach (Solver<double> solver in solvers)
        {
            var options = new SolveOptions { MaxIterations = 250, Tolerance = 1e-12, Threads = 1 };
            Solution<double> alone = solver.Solve(options);
            Assert.InRange(alone.Iterations, 100, 250);
            foreach (int threads in new[] { 2, 3, 5, 1 })
            {
                Same.Within(0, alone, solver.Solve(options with { Threads = threads }), $"{threads} threads");
            }
        }
    }

    // A volume is walked in strips, whose borders move with the number of iterations in a pass.
    [Fact]
    public void AVolumesMeasurementsHaveTheSameBitsOnAnyThreads()
    {
        Solver<double> solver = new Declared(Compiled.Value, "Volume").Solver<double>(new Data(160, 31, 9));
        foreach (int iterations in new[] { 4, 7, 9 })
        {
            Solution<double> alone = solver.Solve(Same.Steps(iterations));
            foreach (int threads in new[] { 2, 3, 5 })
            {
                Same.Within(0, alone, solver.Solve(Same.Steps(iterations, threads)), $"{threads} threads");
            }
        }
    }

    [Theory]
    [InlineData("Gradient", 40, 50)]
    [InlineData("Isotropic", 40, 50)]
    [InlineData("Sparse", 40, 50)]
    [InlineData("SignalInABall", 1, 9000)]
    public void NothingIsAllocatedPerIteration(string name, int rows, int columns)
    {
        Solver<double> solver = new Declared(Compiled.Value, name).Solver<double>(new Data(rows, columns));
        long Allocated(int iterations)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Solution<double> solution = solver.Solve(Same.Steps(iterations) with { MeasureEvery = iterations / 4 });
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.Equal(iterations, solution.Iterations);

            // Read now, or the next solve copies them out if the collector has left them.
            Assert.NotEmpty(solution.Duals);
            return bytes;
        }

        // The first solve of each length arranges its passes, and a collection for another test can add to any one count.
        long Least(int iterations) => Enumerable.Repeat(iterations, 4).Min(Allocated);

        // The smallest object takes 24 bytes, so under a byte an iteration means none.
        Assert.InRange(Least(1100) - Least(100), -999, 999);
    }

    private static void AssertSolved(double optimum, Solution<double> solution)
    {
        Assert.Equal((SolveStatus.Solved, SolverEngine.Generated), (solution.Status, solution.Engine));
        Assert.Equal(optimum, solution.Objective, 1e-7);
        Assert.InRange(solution.Bound, optimum - 1e-7, optimum + 1e-12);
    }
}
