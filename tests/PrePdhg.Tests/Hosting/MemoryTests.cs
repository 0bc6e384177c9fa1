using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Driver.Sizing;
using PrePdhg.Engines;
using Xunit.Abstractions;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Hosting.Workloads;

namespace PrePdhg.Tests.Hosting;

[Collection(nameof(Alone))]
public sealed class MemoryTests(ITestOutputHelper output)
{
    private const int Side = 384;

    [Fact]
    public void TheEstimateHoldsForALongSignal() => AssertEstimate(Noise(1 << 20), Noise(2000), SignalSolver);

    [Fact]
    public void TheEstimateHoldsForDenoising() => AssertEstimate(512, 32, n => (n, Noise(n * n)), data => DenoiseSolver(data.Item1, data.Item2));

    [Fact]
    public void TheEstimateHoldsForALassoInSinglePrecision() =>
        AssertEstimate(1000, 150, n => (Tensor.Create(Noise(4 * n * n), [n, 4 * n]), Noise(n)), data => LassoSolver(data.Item1, data.Item2));

    [Fact]
    public void TheEstimateHoldsForDeblurring()
    {
        Tensor<double> kernel = Tensor.Create([0, 0.1, 0, 0.1, 0.6, 0.1, 0, 0.1, 0], [3, 3]);
        AssertEstimate(Side, 32, n => (n, Noise(n * n)), data => DeblurSolver(data.Item1, data.Item2, kernel));
    }

    [Fact]
    public void TheEstimateHoldsForTomography() =>
        AssertEstimate(192, 32, n => (n, Projector(n, 45), Noise(45 * n)), data => TomographySolver(data.Item1, data.Item2, data.Item3));

    [Fact]
    public void TheEstimateHoldsForTgv() => AssertEstimate(192, 32, n => (n, Noise(n * n)), data => TgvSolver(data.Item1, data.Item2));

    [Fact]
    public void TheEstimateHoldsForAConstraintInTheInterpreter() => AssertEstimate(256, 32, n => (n, Noise(n * n)), data =>
        Problem.Over(data.Item1, data.Item1).F(SquaredL2.Around(data.Item2)).G(Gradient2D >> Box(-0.3, 0.3)).Interpret());

    [Fact]
    public void MemoryInUseIsNotAvailableButGarbageIs()
    {
        const int Block = 256 << 20;
        AppContext.SetData("GCHeapHardLimit", (ulong)(GC.GetTotalMemory(true) + (4L * Block)));
        GC.RefreshMemoryLimit();
        try
        {
            AssertRefusedBesideABlock(Block, 3.5 * Block);
            FreeMemory.Require("It needs", 3.5 * Block);
        }
        finally
        {
            AppContext.SetData("GCHeapHardLimit", 0UL);
            GC.RefreshMemoryLimit();
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AKeptSolutionHoldsOnlyItsPointAndDuals(bool isGenerated)
    {
        double[] noisy = Noise(Side * Side);
        Solution<double> expected = SolveAndDrop(noisy, isGenerated);
        double[] duals = [.. expected.Duals[0]];

        long before = GC.GetTotalMemory(true);
        Solution<double> kept = SolveAndDrop(noisy, isGenerated);
        double planes = (GC.GetTotalMemory(true) - before) / (8.0 * noisy.Length);

        Assert.InRange(planes, 2.5, 3.5);
        Assert.Equal(duals, kept.Duals[0].ToArray());
        GC.KeepAlive(expected);
    }

    [Fact]
    public void UnreadDualsSurviveALaterSolve()
    {
        Solver<double> solver = DenoiseSolver(40, Noise(1600));
        Solution<double> earlier = solver.Solve(Steps(3));
        Solution<double> later = solver.Solve(Steps(30));

        AssertSame(DenoiseSolver(40, Noise(1600)).Solve(Steps(3)), earlier);
        Assert.NotEqual(earlier.Duals[0].ToArray(), later.Duals[0].ToArray());
    }

    [Fact]
    public void OneProductDoesNotCopyItsMatrix()
    {
        SparseMatrix sparse = Projector(128, 90).Transpose().Transpose();
        Tensor<double> dense = Tensor.Create(Noise(1 << 20), [1024, 1024]);
        Tensor<double> image = Tensor.Create(Noise(sparse.Columns));
        Tensor<double> vector = Tensor.Create(Noise(1024));

        long before = GC.GetAllocatedBytesForCurrentThread();
        Tensor<double> sinogram = Matrix(sparse).Apply(image);
        Tensor<double> pull = Matrix(dense).Adjoint.Apply(vector);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, sparse.EntryCount);
        Assert.Equal(sparse.ColumnsOf(700).ToArray().Zip(sparse.ValuesOf(700).ToArray(), (j, entry) => entry * image[j]).Sum(), sinogram[700], 1e-12);
        Assert.Equal(Enumerable.Range(0, 1024).Sum(i => dense[i, 5] * vector[i]), pull[5], 1e-12);
    }

    [Theory]
    [InlineData(2_147_483_591, 1)]
    [InlineData(2_147_483_000, 1_000_000)]
    [InlineData(1_200_000_000, 1_100_000_000)]
    public void ARowThatPaddingTakesBeyondAnArrayIsRefused(int length, int reach)
    {
        Compiler.Ir.Domain domain = SignalSolver(Noise(8)).Setup.Plan.Model.Domains[0];
        var refusal = Assert.Throws<InsufficientMemoryException>(() => new Engines.Fused.Layout<double>(domain, new Binding.Grid(1, 1, 1, length), reach));
        Assert.Matches(@"needs [\d,]{14} bytes", refusal.Message);
    }

    // Without dynamic linking the runtime gets a null handle for the program, or refuses to give one.
    [Fact]
    public void AStaticallyLinkedProgramDoesWithoutHugePages()
    {
        Assert.Equal(0, LargeArrays.FindAdvise(() => 0));
        Assert.Equal(0, LargeArrays.FindAdvise(() => throw new InvalidOperationException("Dynamic loading not supported")));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AssertRefusedBesideABlock(int block, double need)
    {
        var held = new byte[block];
        Assert.Throws<InsufficientMemoryException>(() => FreeMemory.Require("It needs", need));
        GC.KeepAlive(held);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Solution<double> SolveAndDrop(double[] noisy, bool isGenerated) =>
        (isGenerated ? DenoiseSolver(Side, noisy) : Denoise(Side, noisy).Interpret()).Solve(Steps(5));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Rehearse<T>(Func<Solver<T>> create, SolveOptions options)
        where T : unmanaged, IFloatingPointIeee754<T> => create().Solve(options);

    private void AssertEstimate<TData, T>(int size, int smallSize, Func<int, TData> data, Func<TData, Solver<T>> create)
        where T : unmanaged, IFloatingPointIeee754<T> => AssertEstimate(data(size), data(smallSize), create);

    private void AssertEstimate<TData, T>(TData data, TData small, Func<TData, Solver<T>> create)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // A small solve first builds the plan, which all solvers of a structure share.
        var options = new SolveOptions { Tolerance = 1e-3, Threads = 2 };
        Rehearse(() => create(small), options);

        long before = GC.GetTotalMemory(true);
        using var watch = new HeapWatch();
        Solver<T> solver = create(data);
        Solution<T> solution = solver.Solve(options);
        double peak = watch.Stop() - before;
        double held = GC.GetTotalMemory(true) - before;

        output.WriteLine($"estimated {solver.Setup.Bytes / 1e6:F1} MB, held {held / 1e6:F1} MB, at most {peak / 1e6:F1} MB");
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.InRange(solver.Setup.Bytes / held, 0.8, 1.2);
        Assert.InRange(solver.Setup.Bytes / peak, 0.8, 1.2);
        GC.KeepAlive(data);
    }
}
