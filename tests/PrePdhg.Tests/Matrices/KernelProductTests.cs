using System.Numerics;
using System.Runtime.InteropServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Tests.Matrices;

public sealed class KernelProductTests
{
    // The larger shapes are threaded: tall, wide, one row heavier than a band, and more columns than 16 bits can count.
    public static TheoryData<int, int, double> Shapes { get; } = new()
    {
        { 0, 0, 1 }, { 0, 5, 1 }, { 5, 0, 1 }, { 1, 1, 1 }, { 9, 9, 0 }, { 301, 299, 0.5 }, { 20001, 7, 0.8 },
        { 70000, 1, 1 }, { 61, 5003, 0.3 }, { 1, 70001, 1 }, { 6, 140001, 0.00005 }, { 5, 65536, 0.0001 },
    };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void ProductsMatchNaiveOnes(int rows, int columns, double density)
    {
        var sample = new Sample(rows, columns, density);
        CheckProducts<double>(sample, 1e-11);
        CheckProducts<float>(sample, 2e-3);
    }

    [Fact]
    public void SmallRandomShapesMatchNaiveProducts()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 150; trial++)
        {
            var sample = new Sample(random.Next(1, 40), random.Next(1, 80), random.NextDouble());
            CheckProducts<double>(sample, 1e-13);
            CheckProducts<float>(sample, 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void OneThreadAndThreeGiveTheSameBits(int rows, int columns, double density)
    {
        var sample = new Sample(rows, columns, density);
        using var team = new Team(3);
        double[] x = sample.Vector<double>(columns);
        foreach (MatrixKernel<double> kernel in sample.Kernels<double>())
        {
            Assert.Equal(RoundTrip(kernel, x, Team.Solo), RoundTrip(kernel, x, team));
        }

        Assert.Equal(
            RoundTrip(new SparseKernel<double>(sample.Sparse), x, team),
            RoundTrip(new SparseKernel<double>(sample.Sparse, () => team), x, team));
    }

    [Fact]
    public void TheTransposedProductIsTheAdjoint()
    {
        var kernel = new SparseKernel<double>(Projectors.FanBeam(96, [0, 17, 45, 90, 200], 131));
        var random = new Random(2);
        double[] x = [.. Enumerable.Range(0, kernel.Columns).Select(_ => random.NextDouble())], backward = new double[kernel.Columns];
        double[] y = [.. Enumerable.Range(0, kernel.Rows).Select(_ => random.NextDouble())], forward = new double[kernel.Rows];
        kernel.Multiply(x, forward, Team.Solo);
        kernel.MultiplyTransposed(y, backward, Team.Solo);
        Assert.Equal(forward.Zip(y, (a, b) => a * b).Sum(), backward.Zip(x, (a, b) => a * b).Sum(), 1e-8);
    }

    [Fact]
    public void ProductsAllocateNothing()
    {
        var sample = new Sample(301, 299, 0.5);
        using var team = new Team(3);
        double[] x = sample.Vector<double>(299), y = new double[301];
        foreach (MatrixKernel<double> kernel in sample.Kernels<double>())
        {
            long AllocatedByOneRound()
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                kernel.Multiply(x, y, team);
                kernel.MultiplyTransposed(y, x, team);
                kernel.AddRow(1, kernel.RowDot(0, x), x);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }

            AllocatedByOneRound();
            Assert.Equal(0, AllocatedByOneRound());
        }
    }

    [Fact]
    public void ShortVectorsAreRefused()
    {
        foreach (MatrixKernel<double> kernel in new Sample(4, 6, 1).Kernels<double>())
        {
            Assert.ThrowsAny<ArgumentException>(() => kernel.Multiply(new double[5], new double[4], Team.Solo));
            Assert.ThrowsAny<ArgumentException>(() => kernel.MultiplyTransposed(new double[3], new double[6], Team.Solo));
        }
    }

    [Fact]
    public void AValueRepeatedAlongARowIsStoredOnce()
    {
        SparseMatrix ones = Projectors.ParallelBeam(64, [0, 90], 64);
        Assert.InRange(new SparseKernel<double>(ones).Bytes, 2L * ones.EntryCount, 3L * ones.EntryCount);
    }

    private static byte[] RoundTrip(MatrixKernel<double> kernel, double[] x, Team team)
    {
        double[] y = new double[kernel.Rows], back = new double[kernel.Columns];
        kernel.Multiply(x, y, team);
        kernel.MultiplyTransposed(y, back, team);
        return [.. MemoryMarshal.AsBytes(y.AsSpan()), .. MemoryMarshal.AsBytes(back.AsSpan())];
    }

    // Every vector ends in a NaN, which must be neither read nor overwritten, and the outputs start as NaN throughout.
    private static void CheckProducts<T>(Sample sample, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] x = [.. sample.Vector<T>(sample.Columns), T.NaN], y = [.. sample.Vector<T>(sample.Rows), T.NaN];
        double[] expectedForward = [.. sample.Product(x, false), double.NaN], expectedBackward = [.. sample.Product(y, true), double.NaN];
        foreach (MatrixKernel<T> kernel in sample.Kernels<T>())
        {
            T[] forward = [.. y.Select(_ => T.NaN)], backward = [.. x.Select(_ => T.NaN)];
            kernel.Multiply(x, forward, Team.Solo);
            kernel.MultiplyTransposed(y, backward, Team.Solo);
            Sample.AssertClose(expectedForward, forward, tolerance);
            Sample.AssertClose(expectedBackward, backward, tolerance);

            Array.Clear(backward, 0, sample.Columns);
            for (int row = 0; row < sample.Rows; row++)
            {
                forward[row] = kernel.RowDot(row, x);
                kernel.AddRow(row, y[row], backward);
            }

            Sample.AssertClose(expectedForward, forward, tolerance);
            Sample.AssertClose(expectedBackward, backward, tolerance);
        }
    }
}
