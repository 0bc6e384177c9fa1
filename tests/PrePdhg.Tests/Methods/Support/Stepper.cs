using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Tests.Methods;

/// <summary>Takes a method one iteration at a time, and shows the state that a solution leaves out.</summary>
internal sealed class Stepper
{
    private readonly Solver<double> solver;

    public Stepper(Problem problem, Start? start = null)
    {
        solver = problem.Interpret();
        solver.Solve(new SolveOptions { MaxIterations = 0, Tolerance = 0, Start = start ?? Start.Zero, Threads = 1 });
    }

    /// <summary>All variables, end to end.</summary>
    public double[] X => Read(Plan.Model.X);

    /// <summary>All duals, end to end.</summary>
    public double[] Z => Read(Plan.Model.Z);

    private Plan Plan => solver.Setup.Plan;

    /// <summary>The method's own arrays of this name, end to end.</summary>
    public double[] this[string name] => Read(Plan.Storage.Fields.Where(each => each.Name == name && each.Lifetime == Lifetime.State));

    /// <summary>The bound on ‖A‖² that stands for it in a term's metric.</summary>
    public double SquaredNorm(int term = 0) => solver.Problem.Engine.Operators.SquaredNorm(Plan.Model.Terms[term].Map);

    public static void StepAll(params Stepper[] steppers) => Array.ForEach(steppers, stepper => stepper.Step());

    public void Step() => solver.Problem.Engine.Run(Plan.Schemes[0].Iterate);

    private double[] Read(IEnumerable<Field> fields) => [.. fields.SelectMany(each => solver.Problem.Engine.Transfer.Read(each))];
}
