namespace PrePdhg.Benchmarks.Harness;

/// <summary>A time means nothing unless both sides got the answer, so these fail the row.</summary>
internal static class Check
{
    public static void That(bool holds, string otherwise)
    {
        if (!holds) throw new InvalidOperationException(otherwise);
    }

    public static double Same(string what, double ours, double theirs, double tolerance)
    {
        That(
            Math.Abs(ours - theirs) <= tolerance * Math.Abs(theirs),
            $"{what}: {ours:G12} and {theirs:G12} differ by more than {tolerance:0.#e0}.");
        return ours;
    }

    public static void Within(string what, double error, double tolerance) =>
        That(error <= tolerance, $"{what}: the error is {error:0.00e0}, not within {tolerance:0.#e0}.");

    public static void Solved(string what, Solution<double> solution) =>
        That(
            solution.Status == SolveStatus.Solved,
            $"{what}: {solution.Status} after {solution.Iterations} iterations, with error {solution.Error:0.0e0}.");

    public static void Certified(string what, Solution<double> solution)
    {
        Solved(what, solution);
        That(solution.Rule == StoppingRule.CertifiedGap, $"{what}: stopped by {solution.Rule}, without a certificate.");
    }
}
