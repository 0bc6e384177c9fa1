namespace PrePdhg.Verdicts.Tests;

/// <summary>A quick share of the seeded suite. <see cref="Program"/> runs any range of it.</summary>
public class SuiteTests
{
    [Fact]
    public void NoChangeMovesAStatusOrAnAnswer()
    {
        Outcome[] outcomes = Program.Run(0, 2000, Variety.Usual);
        AssertNoneIsWrong(outcomes);
        Assert.InRange(outcomes.Count(outcome => outcome.IsUnsolved), 0, outcomes.Length / 100);
        Assert.Equal(Enum.GetValues<Family>(), outcomes.Select(outcome => outcome.Trial.Family).Distinct().Order());
        Assert.Equal(Enum.GetValues<Change>().SkipWhile(change => change < Change.FarBounds), ChangesOf(outcomes));
    }

    [Fact]
    public void AnOffsetThatThePrecisionCannotHoldIsNotCalledSolved()
    {
        Outcome[] outcomes = Program.Run(2000, 200, Variety.Beyond);
        AssertNoneIsWrong(outcomes);
        Assert.Contains(outcomes, outcome => outcome.Status == SolveStatus.NumericalFailure);
    }

    [Fact]
    public void LargerGridsAreJudgedRightly() => Check(Program.Run(3000, 30, Variety.Large), mostUnsolved: 2);

    [Fact]
    public void SoAreNamedMethods() => Check(Program.Run(4000, 200, Variety.Named), mostUnsolved: 88);

    [Fact]
    public void SoAreSlabs() => Check(Program.Run(5000, 24, Variety.Slabs), mostUnsolved: 6);

    [Fact]
    public void SoAreThousandsOfUnknownsUnderSeveralChanges() => Check(Program.Run(6000, 30, Variety.Wide), mostUnsolved: 2);

    [Fact]
    public void AnEntryThatHasDriftedFarExcusesNoRow() => AssertNoneIsWrong(Program.Run(100_996, 1, Variety.Wide));

    [Theory]
    [InlineData(200_281)]
    [InlineData(300_051)]
    public void AnOffsetExcusesNoRowAndRaisesNoBound(int seed) => Check(Program.Run(seed, 1, Variety.Wide), mostUnsolved: 0);

    [Fact]
    public void AClosingGapDoesNotShortenTheWayAlongAFaintConstant() => AssertNoneIsWrong(Program.Run(4345, 1, Variety.Wide));

    [Fact]
    public void AGapAsLargeAsItsObjectiveIsRoundedUp() => Check(Program.Run(5653, 1, Variety.Wide), mostUnsolved: 0);

    [Fact]
    public void MultipliersWhoseNormOverflowsProveNothing() => AssertNoneIsWrong(Program.Run(57_644, 1, Variety.Usual));

    [Fact]
    public void AHugeMultiplierMakesNoObjectiveZero() => AssertNoneIsWrong(Program.Run(72_846, 1, Variety.Usual));

    [Fact]
    public void RowsInUnlikeUnitsExcuseNoColumn() => Check(Program.Run(80_419, 1, Variety.Usual), mostUnsolved: 0);

    [Fact]
    public void AnImbalanceThatClosesTheGapIsChargedInFull() => AssertNoneIsWrong(Program.Run(6368, 1, Variety.Wide));

    [Theory]
    [InlineData(7051)]
    [InlineData(7669)]
    public void NoToleranceExcusesAPointBeyondABarrier(int seed) => AssertNoneIsWrong(Program.Run(seed, 1, Variety.Wide));

    // Each limit is a little above what is measured, since other vector widths round differently.
    private static void Check(Outcome[] outcomes, int mostUnsolved)
    {
        AssertNoneIsWrong(outcomes);
        Assert.InRange(outcomes.Count(outcome => outcome.IsUnsolved), 0, mostUnsolved);
    }

    private static IEnumerable<Change> ChangesOf(Outcome[] outcomes) =>
        outcomes.SelectMany(outcome => outcome.Trial.Changes).Distinct().Order();

    private static void AssertNoneIsWrong(Outcome[] outcomes) =>
        Assert.Empty(outcomes.Where(outcome => outcome.Fault is not null).Select(outcome => $"{outcome.Trial}: {outcome.Fault}"));
}
