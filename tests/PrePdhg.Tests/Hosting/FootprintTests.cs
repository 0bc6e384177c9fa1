using Xunit.Abstractions;

namespace PrePdhg.Tests.Hosting;

public sealed class FootprintTests(ITestOutputHelper output)
{
    private static readonly Lazy<Dictionary<string, Footprint>> Measured = new(Footprints.InAFreshProcess);

    public static TheoryData<string> Solvers => [.. Footprints.OfSolvers.Keys, .. Footprints.OfMatrixMethods.Keys];

    public static TheoryData<string> Solutions => [.. Footprints.OfSolutions.Keys];

    [Theory]
    [MemberData(nameof(Solvers))]
    public void TheEstimateHolds(string name)
    {
        (double estimated, double held, double peak) = Measured.Value[name];
        output.WriteLine($"estimated {estimated / 1e6:F1} MB, held {held / 1e6:F1} MB, at most {peak / 1e6:F1} MB");
        Assert.InRange(estimated / peak, 0.8, 1.2);
        if (Footprints.OfSolvers.ContainsKey(name)) Assert.InRange(estimated / held, 0.8, 1.2);
    }

    [Theory]
    [MemberData(nameof(Solutions))]
    public void AKeptSolutionHoldsOnlyItsPointAndDuals(string name)
    {
        double plane = Measured.Value[name].Estimated / 3;
        Assert.InRange(Measured.Value[name].Held / plane, 2.5, 3.5);
    }
}
