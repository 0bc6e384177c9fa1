using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Tests.Input;

/// <summary>Groups, matrices and shapes that do not fit are refused with their cause.</summary>
public sealed class ToolboxInputTests
{
    private static readonly Dictionary<string, Func<Term>> Faults = new()
    {
        ["has 2 entries, but it applies to an array of shape [2, 3]"] = () => Identity >> GroupNorms([0, 1]),
        ["has -1 at [1]"] = () => Identity >> GroupNorms([0, -1, 0, 0, 0, 0]),
        ["one for each of the groups 0 to 2"] = () => Identity >> GroupNorms([0, 1, 2, 0, 0, 0], new double[2]),
        ["differs between [0, 0] and [1, 0]"] = () => Identity >> (Values)new double[,] { { 1 }, { 2 } } * LogSumExp,
        ["square matrices on the last two axes"] = () => Identity >> NegativeLogDet,
        ["it must be from 0 to 1"] = () => Identity >> QuantileLoss(1.5, 0),
        ["it must be square"] = () => Identity >> Quadratic(new double[6, 5]),
        ["takes 4 entries"] = () => Identity >> Quadratic(new double[4, 4]),
        ["the 8 entries of the shape [4, 2]"] = () => ReshapeTo(4, 2) >> L1,
        ["take 2..^1 of axis 1"] = () => SliceAlong(1, 2..^1) >> L1,
        ["along axis 2"] = () => ShiftAlong(2, 1) >> L1,
        ["cannot repeat an array of shape [2, 3] to the shape [3, 3]"] = () => BroadcastTo(3, 3) >> L1,
        ["their other axes differ"] = () => ConcatenateAlong(0, Identity, TransposeAxes()) >> L1,
        ["to has 6 at [0]"] = () => EdgeDifferences([0], [6], 6) >> L1,
        ["takes 5 entries"] = () => EdgeDifferences([0], [1], 5) >> L1,
    };

    public static TheoryData<string> Causes => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(Causes))]
    public void TheMessageNamesTheCause(string cause)
    {
        var refusal = Assert.ThrowsAny<ArgumentException>(() => Problem.Over(2, 3).F(SquaredL2).G(Faults[cause]()).Interpret());
        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AUsersConjugateGivesABoundAndIsChecked()
    {
        Problem problem = Problem.Over(2, 1000).F(SquaredL2.Around(1)).G(WholeArray(new Blocks.Length()));
        Solution<double> solution = problem.Interpret().Solve();

        Assert.True(solution.IsProven);
        Assert.InRange(solution.Bound, (1 - 1e-5) * (Math.Sqrt(2000) - 0.5), Math.Sqrt(2000) - 0.5);
        Assert.False(Checks.Prox(WholeArray(new Blocks.Length(radius: 2)), 5).Passed);
    }
}
