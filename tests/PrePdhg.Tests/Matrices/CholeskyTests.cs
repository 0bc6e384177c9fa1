using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Tests.Matrices;

public sealed class CholeskyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(48)]
    [InlineData(49)]
    [InlineData(590)]
    public void SolvesShiftedSystemsAfterEachFactoring(int order)
    {
        var sample = new Sample(order, 60, 0.7);
        double[] gram = GramOf(sample), solution = sample.Vector<double>(order);
        var cholesky = new Cholesky(gram, order, 2, 0.5);
        double[] first = Apply(gram, 2, 0.5, solution), second = Apply(gram, 0.1, 3, solution);
        cholesky.Solve(first);
        cholesky.Factor(0.1, 3);
        cholesky.Solve(second);
        Sample.AssertClose(solution, first, 1e-10);
        Sample.AssertClose(solution, second, 1e-10);
    }

    [Theory]
    [InlineData(4, 0, 1)]
    [InlineData(5, 2, 1)]
    [InlineData(150, 40, 1e-12)]
    [InlineData(300, 170, 1e12)]
    public void SolvesConsistentSingularSystems(int order, int rank, double scale)
    {
        var sample = new Sample(order, rank, 0.7);
        double[] gram = GramOf(sample), known = sample.Vector<double>(order), found = Apply(gram, scale, 0, known);
        new Cholesky(gram, order, scale, 0).Solve(found);
        Sample.AssertClose(Apply(gram, 1, 0, known), Apply(gram, 1, 0, found), 1e-7);
    }

    [Fact]
    public void ASmallRowIsNotMistakenForADependentOne()
    {
        double[] x = [1e20, 2e-20, 7];
        new Cholesky([1e20, 0, 0, 1e-20], 2, 1, 0).Solve(x);
        Sample.AssertClose([1, 2, 7], x, 1e-15);
    }

    [Fact]
    public void RefactoringAndSolvingAllocateNothing()
    {
        var cholesky = new Cholesky(GramOf(new Sample(60, 60, 1)), 60, 1, 1);
        double[] x = new double[60];
        cholesky.Solve(x);
        long before = GC.GetAllocatedBytesForCurrentThread();
        cholesky.Factor(2, 2);
        cholesky.Solve(x);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static double[] GramOf(Sample sample) => new SparseKernel<double>(sample.Sparse).Gram(outer: true);

    private static double[] Apply(double[] gram, double scale, double shift, double[] x) =>
        [.. x.Select((item, i) => shift * item + scale * x.Select((other, j) => gram[i * x.Length + j] * other).Sum())];
}
