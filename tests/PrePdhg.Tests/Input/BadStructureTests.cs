using System.Numerics.Tensors;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Input;

public class BadStructureTests
{
    private static readonly Problem Image = Problem.Over(3, 4).F(SquaredL2);

    [Fact]
    public void ShapesThatDoNotFitAreNamed()
    {
        Refusal.Names(Image.G(Identity >> L1.Around(Zeros(4, 3))), "center", "[4, 3]", "[3, 4]");
        Refusal.Names(Image.G(Identity >> L1.Around(Zeros(2, 1))), "center", "[2, 1]", "[3, 4]");
        Refusal.Names(Image.G(Gradient3D >> L1), "3 grid axes", "[3, 4]");
        Refusal.Names(Image.G(Divergence2D >> L1), "first axis of length 2", "[3, 4]");
        Refusal.Names(Image.G(Matrix(Zeros(2, 11)) >> L1), "matrix", "11", "12");
        Refusal.Names(Image.G(Matrix(Zeros(12)) >> L1), "matrix", "two axes");
        Refusal.Names(Image.G(Dct(3) >> L1), "Dct", "[3, 4]");
        Refusal.Names(Image.G(Sample([0], 13) >> L1), "Sample", "13", "12");
        Refusal.Names(Image.F(Separable(L1, L1)), "[2]", "[3, 4]");
        Refusal.Names(Image.G(Gradient2D >> Separable(L1, L1, L1)), "[2]", "[3]");
        Refusal.Names(Problem.Over(4, 5, 6).G(Gradient2D >> CoupledL21(3)), "[3]", "[4, 5, 6]");
    }

    [Fact]
    public void WhatCannotBeStatedComesWithARemedy()
    {
        Refusal.Names(Image.G(Stack(Matrix(Zeros(2, 12)), Matrix(Zeros(5, 12))) >> L1), "[2, 2]", "[2, 5]", "term of its own");
        Refusal.Names(Image.G(Stack(Gradient2D, Identity) >> L1), "stacked", "term of its own");
        Assert.All(
            [L1 + L2, L1 + L1.Around(1), L2Ball(1) + NonNegative],
            sum => Refusal.Names(Image.F(sum), "no closed-form prox", "Identity >>"));
        Refusal.Names(Image.F((Values)Zeros(3, 4) * L2), "one number", "Weights(w)");
        Refusal.Names(Image.G(Gradient2D >> ((Values)Shaped([.. Draw(1, 24).Select(Math.Abs)], 2, 3, 4) * L21)), "equal within each group");
        Refusal.Names(Image.G(Gradient2D >> Separable(L1, L2)), "L2", "term of its own");
        Refusal.Names(Image.F(Gradient2D >> L1), "Move this term to G");
        Refusal.Names(Image.Smooth(Identity >> L1), "Smooth", "Move this term to G");
        Refusal.Names(Image.F(LeastSquares(Identity, 0).Conjugate), "conjugate");
    }

    [Fact]
    public void VariablesMustBeListedAndNamed()
    {
        (Variable u, Variable v) = (Variable.Over(6), Variable.Over(2, 3));
        Refusal.Names(Problem.Over(u).G(v >> L1), "does not list");
        Refusal.Names(Problem.Over(u, u), "twice");
        Refusal.Names(Problem.Over(u, v).F(L1), "x >> L1");
        Refusal.Names(Problem.Over(u, v).G(Gradient1D >> L1), "which it acts on");
        Refusal.Names(Problem.Over(u, v).G((u + v) >> L1), "[6]", "[2, 3]");
    }

    [Theory]
    [InlineData(100_000, 100_000, 1)]
    [InlineData(int.MaxValue, int.MaxValue, int.MaxValue)]
    public void TooManyEntriesAreRefusedWithTheirBytes(int a, int b, int c)
    {
        RefusedForMemory(Problem.Over(a, b, c).F(L1).G(Gradient2D >> L1).Interpret);
        RefusedForMemory(() => Gradient2D.Norm(a, b, c));
        RefusedForMemory(() => Checks.Prox(L1, a, b, c));
    }

    // Each array is one that .NET could hold; together they need several terabytes.
    [Fact]
    public void TooMuchMemoryIsRefusedWithItsBytes() => Assert.All([Identity, Dct()], map =>
        RefusedForMemory(
            Enumerable.Range(0, 200).Aggregate(
                Problem.Over(46_000, 46_000).F(L1), (problem, _) => problem.G(map >> L1)).By(Method.Pdhg(1)).Interpret));

    [Fact]
    public void AHugeBroadcastTensorIsRefused() =>
        Refusal.Names(() => L1.Around(Tensor.Create([1.0], [100_000, 100_000], [0, 0])), "10000000000 entries");

    private static Tensor<double> Zeros(params ReadOnlySpan<nint> lengths) => Tensor.CreateFromShape<double>(lengths);

    private static void RefusedForMemory(Func<object> action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Matches(@"needs? [\d,]{12,} bytes", Assert.Throws<InsufficientMemoryException>(action).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 28);
    }
}
