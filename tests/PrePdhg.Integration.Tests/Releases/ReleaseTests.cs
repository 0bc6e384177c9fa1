namespace PrePdhg.Integration.Tests;

/// <summary>Programs that were compiled with a release, and checkpoints that it wrote, meet today's library.</summary>
public sealed class ReleaseTests(ReleaseFeed feed) : IClassFixture<ReleaseFeed>
{
    private const string Warning = "warning: ";

    /// <summary>Its loops are under another contract, and it has no checkpoints.</summary>
    private const string First = "1.0.0";

    public static TheoryData<string> Later => [.. Release.All.Select(release => release.Version).Where(version => version != First)];

    [Fact]
    public void SolversOfTheFirstAreInterpretedWithTheRightAnswersAndAskToBeRebuilt()
    {
        OldProgram program = feed.Compile("Answers", First, ShowingWarnings(Consumer.Sample));
        Assert.Equal(Consumer.SampleOutput, program.RunAsReleased());

        ILookup<bool, string> lines = program.RunToday().ToLookup(line => line.StartsWith(Warning, StringComparison.Ordinal));

        Assert.Equal(
            Consumer.SampleOutput.Select(line => line.Replace("Generated", "Interpreted", StringComparison.Ordinal)), lines[false]);
        Assert.Equal(Consumer.SampleOutput.Length, lines[true].Count(line => line.Contains("rebuild", StringComparison.OrdinalIgnoreCase)));
    }

    [Theory]
    [MemberData(nameof(Later))]
    public void SolversOfALaterOneGiveTheRightAnswersWithoutAWarning(string version) =>
        Assert.Equal(Consumer.SampleOutput, feed.Compile("Answers", version, ShowingWarnings(Consumer.Sample)).RunToday());

    [Theory]
    [MemberData(nameof(Later))]
    public void TheLoopsOfEachFunctionAndMethodAreStillRun(string version) => Assert.All(
        feed.Compile("Loops", version, Source("Loops")).RunToday(),
        line => Assert.EndsWith(": Generated, agrees", line, StringComparison.Ordinal));

    // A method's own state may mean nothing to a later release, so the bits of the continuation are not compared.
    [Theory]
    [MemberData(nameof(Later))]
    public void CheckpointsResumeToTheRightAnswers(string version)
    {
        OldProgram program = feed.Compile("Checkpoints", version, Source("Checkpoints"));
        string[] optima = program.RunAsReleased("write");

        Assert.All(optima, line => Assert.Contains(": Solved ", line, StringComparison.Ordinal));
        Assert.Equal(optima, program.RunToday("resume"));
        Assert.Equal(["picture: starts at its optimum"], program.RunToday("reopen"));
    }

    private static string Source(string name) =>
        File.ReadAllText(Path.Join(Repository.Root, "tests", "PrePdhg.Integration.Tests", "Releases", "Programs", name + ".cs"));

    private static string ShowingWarnings(string program) => program.Replace("Show(Solution<double> s) =>", $$"""
        Show(Solution<double> s)
        {
            foreach (string warning in s.Warnings) Console.WriteLine("{{Warning}}" + warning);
            ShowAnswer(s);
        }

        static void ShowAnswer(Solution<double> s) =>
        """, StringComparison.Ordinal);
}
