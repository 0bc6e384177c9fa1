using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Tests.Blocks;

public class ChecksTests
{
    // Its singular values are 3 and 1.
    private static readonly double[] Entries = [0, 3, 0, 1, 0, 0];

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(300)]
    public void PassesRightFunctions(int count) => Assert.All(
        [Pointwise<Mistaken>(0), Pointwise<Pinball>(0.9), Pointwise<Barrier>()],
        function => Assert.True(Checks.Prox(function, count).Passed, Checks.Prox(function, count).Message));

    [Theory]
    [InlineData(1, "a value that is 1% off")]
    [InlineData(2, "a prox that ignores its step")]
    [InlineData(3, "a prox that adds a constraint")]
    [InlineData(4, "hard thresholding")]
    [InlineData(5, "NaN")]
    [InlineData(6, "a conjugate without its domain")]
    [InlineData(7, "a conjugate that is off by a constant")]
    public void CatchesAWrongFunction(int number, string mistake) =>
        Assert.All([1, 5, 300], count => Assert.False(Checks.Prox(Pointwise<Mistaken>(number), count).Passed, mistake));

    [Fact]
    public void PassesARightOperatorWithATightBound() =>
        Assert.True(Checks.Adjoint(MatrixFree(new UserMatrix(Entries, 3) { NormBound = 3 }), 3).Passed);

    [Theory]
    [InlineData(3.00001)]
    [InlineData(-3)]
    [InlineData(double.NaN)]
    public void CatchesAWrongAdjoint(double entry)
    {
        CheckResult result = Checks.Adjoint(MatrixFree(new UserMatrix(Entries, 3) { AdjointEntries = [0, entry, 0, 1, 0, 0] }), 3);
        Assert.False(result.Passed);
        Assert.Contains("⟨x, Aᵀy⟩", result.Message);
    }

    [Theory]
    [InlineData(2.99)]
    [InlineData(0)]
    public void CatchesTooSmallANormBound(double bound)
    {
        LinearOperator map = MatrixFree(new UserMatrix(Entries, 3) { NormBound = bound });
        Assert.Contains("at least 3", Checks.Adjoint(map, 3).Message);
        Assert.False(Checks.Adjoint(2 * map, 3).Passed);
    }
}
