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
        Assert.Equal(Enum.GetValues<Change>(), outcomes.Select(outcome => outcome.Trial.Change).Distinct().Order());
    }

    [Fact]
    public void AnOffsetThatThePrecisionCannotHoldIsNotCalledSolved()
    {
        Outcome[] outcomes = Program.Run(2000, 200, Variety.Beyond);
        AssertNoneIsWrong(outcomes);
        Assert.Contains(outcomes, outcome => outcome.Status == SolveStatus.NumericalFailure);
    }

    [Fact]
    public void GridsThatAreTooLargeToFactorAreJudgedRightly() => AssertNoneIsWrongAndMostEnd(Program.Run(3000, 30, Variety.Large));

    [Fact]
    public void SoAreNamedMethods() => AssertNoneIsWrongAndMostEnd(Program.Run(4000, 200, Variety.Named));

    [Fact]
    public void SoAreSlabs() => AssertNoneIsWrongAndMostEnd(Program.Run(5000, 24, Variety.Slabs));

    private static void AssertNoneIsWrongAndMostEnd(Outcome[] outcomes)
    {
        AssertNoneIsWrong(outcomes);
        Assert.InRange(outcomes.Count(outcome => outcome.IsUnsolved), 0, outcomes.Length / 2);
    }

    private static void AssertNoneIsWrong(Outcome[] outcomes) =>
        Assert.Empty(outcomes.Where(outcome => outcome.Fault is not null).Select(outcome => $"{outcome.Trial}: {outcome.Fault}"));
}
