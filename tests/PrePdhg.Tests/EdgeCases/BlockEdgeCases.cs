using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Engines.Probing;
using PrePdhg.Tests.Blocks;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.EdgeCases;

/// <summary>Faults of single blocks that users of other libraries have met.</summary>
public class BlockEdgeCases
{
    // With a known first axis, grouped functions are fused; without, they are whole-array calls.
    private static readonly ConvexFunction[] Routes = [Linear(0), Separable(Linear(0), Linear(0))];

    [Fact]
    public void PaddingCountsForNothingInAnAdjoint()
    {
        Assert.Equal([0, 0], Gradient1D.Adjoint.Apply(Shaped([0, 1])));
        Assert.Equal([0, 0, 0, 0], Gradient2D.Adjoint.Apply(Shaped([0, 0, 5, 6, 0, 7, 0, 8], 2, 2, 2)));
    }

    [Theory]
    [InlineData(0, 1, 0, 1)]
    [InlineData(1, 10, 1, 10.09902)]
    public void ANormIsNoEigenvalue(double first, double corner, double last, double norm) => Assert.All(
        [Matrix(Shaped([first, corner, 0, last], 2, 2)), Matrix(
            SparseMatrix.FromTriplets(
                2,
                2,
                [0, 0, 1],
                [0, 1, 1],
                [first, corner, last])), MatrixFree(new UserMatrix([first, corner, 0, last], 2))],
        map => Close(norm, map.Norm(2), 1e-6));

    [Fact]
    public void TheGroupNormShrinksWithoutDividingByZero() => Assert.All(Routes, route =>
    {
        Assert.Equal([0, 0], (L21 + route).Prox(Shaped([0, 0]), 1));
        Assert.Equal([0, 0], ((0 * L21) + route).Prox(Shaped([0, 0]), 1));
        Assert.Equal([0, 0], (GroupBall(0) + route).Prox(Shaped([0, 0]), 1));
        Assert.All([0.7, 1.9, 49], step => Assert.Equal([0, 0], (L21 + route).Prox(Shaped([0.3, 0.4]), step)));
        Close([2.4, 3.2], (L21 + route).Prox(Shaped([3, 4]), 1), 1e-15);
    });

    [Fact]
    public void PoissonTakesZeroCountsAndFarArguments()
    {
        Assert.Equal(0, Poisson(new[] { 0.0, 2 }).ValueAt(Shaped([0, 2])));
        Close(1, new FunctionProbe<float>(Problem.Over(1).F(Poisson(1))).Prox([-10000], 1)[0] / 9.999e-5, 1e-6);
    }

    [Fact]
    public void AnIndicatorAcceptsItsOwnProjection()
    {
        ConvexFunction[] sets =
        [
            L2Ball(1),
            L1Ball(1),
            GroupBall(1),
            GroupBall(1) + Routes[1],
            Simplex(),
            HalfSpace(0.7, 0.1),
            AffineSet(Matrix(Shaped([0.3, 0.7], 1, 2)), 0.1),
            L2Ball(0.1).Around(1e3 / 3),
        ];
        double[][] points = [[3, 3], .. Enumerable.Range(0, 8).Select(seed => Draw(seed, 2, 300))];
        Assert.All(sets, set => Assert.All(points, y => Assert.Equal(0, set.ValueAt(set.Prox(Shaped(y), 1)))));
        Assert.Equal(double.PositiveInfinity, L2Ball(1).ValueAt(Shaped([1 + 1e-8, 0])));
    }

    [Fact]
    public void AProjectionLeavesAnInnerPointAlone()
    {
        Assert.All(
            [L2Ball(1), GroupBall(1), GroupBall(49) + Routes[1], GroupBall(1e200) + Routes[1], HalfSpace(1, 1)],
            set => Assert.Equal([0.3, 0.4], set.Prox(Shaped([0.3, 0.4]), 1)));
        Assert.Equal([0.2, 0.1], L1Ball(1).Prox(Shaped([0.2, 0.1]), 1));
    }

    [Fact]
    public void AProxHeedsItsStep()
    {
        Close([2.5, 1], MaxNorm.Prox(Shaped([3, 1]), 0.5), 1e-15);
        Close([0.75], Huber(1).Prox(Shaped([1.5]), 1), 1e-15);
        Close([0.375], Huber(1).Prox(Shaped([1.5]), 3), 1e-15);
    }

    [Fact]
    public void RepeatedSamplesAddUpInTheAdjoint() => Assert.Equal([3, 0], Sample([0, 0], 2).Adjoint.Apply(Shaped([1, 2])));
}
