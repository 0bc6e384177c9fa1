namespace PrePdhg.Automatic.Tests.Reuse;

/// <summary>New data for a solver, results in the caller's tensors, and looking at a running solve.</summary>
public class UpdateTests
{
    [Theory]
    [MemberData(nameof(Works.Names), MemberType = typeof(Works))]
    public void AnUpdatedSolverGivesTheBitsOfANewOne(string name)
    {
        SolveOptions options = SameBits.Usual with { MaxIterations = 200 };
        Solver<double> solver = Works.Create(name, 1);
        Solution<double> first = solver.Solve(options);
        foreach (int seed in new[] { 2, 3 })
        {
            Works.Update(solver, name, seed);
            SameBits.Assert(Works.Create(name, seed).Solve(options), solver.Solve(options));
        }

        SameBits.Assert(Works.Create(name, 1).Solve(options), first);
    }

    [Fact]
    public void AKernelThatChangesInPlaceOrANewShapeIsNoticed()
    {
        double[] kernel = [1, 2, 1];
        Problem Declare(int length) =>
            Problem.Over(length).G(Convolution(kernel) >> SquaredL2.Around(Works.Picture(1, length))).G(Gradient1D >> L1);
        Solver<double> solver = Declare(40).Interpret();

        kernel[0] = 0;
        solver.Update(Declare(40));
        SameBits.Assert(Declare(40).Interpret().Solve(), solver.Solve());
        solver.Update(Declare(50));
        SameBits.Assert(Declare(50).Interpret().Solve(), solver.Solve());
    }

    [Fact]
    public void BadDataLeavesTheSolverAsItWas()
    {
        Solver<double> solver = Works.BoxedSolver([1, 2], [3, 4]);

        Assert.Contains(
            "lower",
            Assert.Throws<ArgumentException>(() => Works.UpdateBoxedSolver(solver, [0, double.NaN], [3, 4])).Message,
            StringComparison.Ordinal);
        Assert.Contains(
            "above",
            Assert.Throws<ArgumentException>(() => Works.UpdateBoxedSolver(solver, [0, 5], [3, 4])).Message,
            StringComparison.Ordinal);
        Assert.Equal(3, solver.Solve().Objective);
    }

    [Fact]
    public void WhatAFrameAllocatesDoesNotGrowWithIt()
    {
        static long Allocated(int side)
        {
            Tensor<double> frame = Works.Picture(1, side, side);
            Tensor<float>[] result = [Tensor.Create(new float[side * side], [side, side])];
            Solver<float> solver = Works.ImpulsesSolverSingle(frame, 1);
            long Once()
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                Works.UpdateImpulsesSolverSingle(solver, frame, 2);
                Assert.Same(result[0], solver.SolveInto(result, new() { Threads = 1 }).X);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }

            return Enumerable.Range(0, 4).Min(_ => Once());
        }

        Assert.InRange(Allocated(512), 0, Math.Min(Allocated(128) + 4096, 100_000));
    }

    [Fact]
    public void SolvingIntoATensorGivesTheSameAndLendsTheDuals()
    {
        Solver<double> solver = Works.Create("cut", 1);
        Tensor<double> result = Tensor.Create(new double[24 * 32], [24, 32]);
        SameBits.Assert(solver.Solve(), solver.SolveInto([result]));

        Solution<double> stale = solver.SolveInto([result]);
        Works.Update(solver, "cut", 2);
        Assert.Throws<InvalidOperationException>(() => stale.Duals);
        Assert.Contains(
            "[32, 24]",
            Assert.Throws<ArgumentException>(() => solver.SolveInto([result.Reshape([32, 24])])).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Works.Names), MemberType = typeof(Works))]
    public void LookingChangesNoIterateAndShowsThePoint(string name)
    {
        Solver<double> solver = Works.Create(name, 1);
        SolveOptions options = SameBits.Usual with { MaxIterations = 100, KeepBest = false };
        (SolveView last, Tensor<double> seen) = (null, null);
        Solution<double> watched = solver.Solve(options with { Watch = view => (last, seen) = (view, view.Read()) });

        SameBits.Assert(solver.Solve(options), watched);
        Assert.Equal(watched.Iterations, last.Progress.Iteration);
        Assert.Equal(watched.X, seen);
        Assert.Throws<InvalidOperationException>(() => last.Read());
    }

    [Fact]
    public void LookingOftenChangesNoIterateEither()
    {
        Solver<double> solver = Works.Create("impulses", 1);
        var options = new SolveOptions { Tolerance = 1e-12, MaxIterations = 200, KeepBest = false };
        Assert.Equal(solver.Solve(options).X, solver.Solve(options with { MeasureEvery = 7, Watch = view => view.Read() }).X);
    }
}
