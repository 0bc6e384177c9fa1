namespace PrePdhg;

/// <summary>A short cut for trying a problem out. It is an extension, so that a method of your own with its name goes first.</summary>
public static class ProblemExtensions
{
    private const string Slow = "Problem.Solve() runs in the interpreter. For generated loops, return the problem from a method Name "
        + "that is marked [GenerateSolver], in a partial class, and call NameSolver(...).Solve(). "
        + "For one that is built at run time, call Compile() from the package PrePdhg.Jit.";

    /// <summary>Solves the problem in the interpreter, which is slow. The solution's warnings say how to get generated loops.</summary>
    public static Solution<double> Solve(this Problem problem, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        Solver<double> solver = Arguments.Given(problem).Interpret();
        solver.Advice.Add(Slow);
        return solver.Solve(options, cancellationToken);
    }
}
