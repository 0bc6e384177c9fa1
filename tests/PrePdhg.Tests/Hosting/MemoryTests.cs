using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Hosting.Workloads;

namespace PrePdhg.Tests.Hosting;

[Collection(nameof(Alone))]
public sealed class MemoryTests
{
    [Fact]
    public void MemoryInUseIsNotAvailableButGarbageIs()
    {
        const int Block = 256 << 20;
        HeapLimit.Run(room: 4L * Block, () =>
        {
            AssertRefusedBesideABlock(Block, 3.5 * Block);
            FreeMemory.Require("It needs", 3.5 * Block);
        });
    }

    [Fact]
    public void ASolveWithoutRoomForAnAuditStopsShortAndSaysSo()
    {
        const int Side = 1024;
        double[] beyondSingle = [.. Noise(Side * Side).Select(value => value + 1e6)];
        Solver<float> solver = Problem.Over(Side, Side).F(SquaredL2.Around(beyondSingle)).G(Gradient2D >> L1).Interpret<float>();

        HeapLimit.Run(room: 512 << 20, () =>
        {
            Solution<float> solution = solver.Solve(new SolveOptions { MaxIterations = 25 });
            Assert.Equal(SolveStatus.IterationLimit, solution.Status);
            Assert.Contains(solution.Warnings, warning => warning.Contains("An audit", StringComparison.Ordinal));
        });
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
        Assert.Equal(
            sparse.ColumnsOf(700).ToArray().Zip(sparse.ValuesOf(700).ToArray(), (j, entry) => entry * image[j]).Sum(),
            sinogram[700],
            1e-12);
        Assert.Equal(Enumerable.Range(0, 1024).Sum(i => dense[i, 5] * vector[i]), pull[5], 1e-12);
    }

    [Theory]
    [InlineData(2_147_483_591, 1)]
    [InlineData(2_147_483_000, 1_000_000)]
    [InlineData(1_200_000_000, 1_100_000_000)]
    public void ARowThatPaddingTakesBeyondAnArrayIsRefused(int length, int reach)
    {
        Compiler.Ir.Domain domain = SignalSolver(Noise(8)).Setup.Plan.Model.Domains[0];
        var refusal =
            Assert.Throws<InsufficientMemoryException>(() => new Engines.Fused.Layout<double>(domain, new Grid(1, 1, 1, length), reach));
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
}
