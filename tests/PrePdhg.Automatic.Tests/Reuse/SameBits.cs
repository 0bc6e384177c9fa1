using System.Numerics;

namespace PrePdhg.Automatic.Tests.Reuse;

internal static class SameBits
{
    public static SolveOptions Usual { get; } = new() { Tolerance = 1e-5, MaxIterations = 1400 };

    public static void Assert<T>(Solution<T> expected, Solution<T> actual)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Xunit.Assert.Equal(
            (expected.Status, expected.Iterations, expected.Objective, expected.Bound),
            (actual.Status, actual.Iterations, actual.Objective, actual.Bound));
        Xunit.Assert.Equal(
            expected.Variables.Concat(expected.Duals).SelectMany(array => array),
            actual.Variables.Concat(actual.Duals).SelectMany(array => array));
        Xunit.Assert.Equal(expected.Warnings, actual.Warnings);
    }
}
