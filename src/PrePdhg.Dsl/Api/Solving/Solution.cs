using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg;

/// <summary>How a solve ended.</summary>
public enum SolveStatus
{
    /// <summary>The stopping rule was met.</summary>
    Solved,

    /// <summary>The iterations ran out first.</summary>
    IterationLimit,

    /// <summary>The time ran out first.</summary>
    TimeLimit,

    /// <summary>The solve was cancelled.</summary>
    Cancelled,

    /// <summary>No point meets the constraints.</summary>
    Infeasible,

    /// <summary>The objective has no lower bound.</summary>
    Unbounded,

    /// <summary>
    /// The iterates diverged or became NaN, the tolerance is finer than the precision can resolve, or the solve stopped improving.
    /// </summary>
    NumericalFailure,
}

/// <summary>What a solution's <see cref="Solution{T}.Error"/> measures.</summary>
public enum StoppingRule
{
    /// <summary>|Objective − Bound| / max(|Objective|, |Bound|) at a feasible point: a proof.</summary>
    CertifiedGap,

    /// <summary>
    /// The largest relative residual of the optimality (KKT) conditions, and a tenth of the gap where a bound can be repaired.
    /// </summary>
    Residuals,

    /// <summary>The relative distance from <see cref="SolveOptions.Optimum"/>, or the infeasibility if that is larger.</summary>
    KnownOptimum,
}

/// <summary>What ran the iterations.</summary>
public enum SolverEngine
{
    /// <summary>Generated loops.</summary>
    Generated,

    /// <summary>The interpreter.</summary>
    Interpreted,
}

/// <summary>An answer with its evidence. Later solves do not change it.</summary>
/// <typeparam name="T">The precision.</typeparam>
public sealed class Solution<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal Solution(Lazy<IReadOnlyList<Tensor<T>>> duals) => LazyDuals = duals;

    /// <summary>The variable, or the first of several. A complex one has its real and imaginary parts on a first axis.</summary>
    public Tensor<T> X => Variables[0];

    /// <summary>The same as complex numbers, in a new tensor.</summary>
    public Tensor<Complex> ComplexX => ComplexVariable(0);

    /// <summary>The variables, in the order given to <c>Problem.Over</c>, and then any <see cref="Operators.Intercept"/>.</summary>
    public IReadOnlyList<Tensor<T>> Variables { get; internal init; } = [];

    /// <summary>The last z of each term and constraint, in the order declared. At the optimum it is a subgradient of g at Ax.</summary>
    /// <remarks>They are copied when first read. Until then the solution holds their arrays, and no other part of its solver.</remarks>
    public IReadOnlyList<Tensor<T>> Duals => LazyDuals.Value;

    /// <summary>The means of the variables over all iterations; empty without <see cref="SolveOptions.Average"/>.</summary>
    public IReadOnlyList<Tensor<T>> AverageVariables { get; internal init; } = [];

    /// <summary>The means of the duals, likewise.</summary>
    public IReadOnlyList<Tensor<T>> AverageDuals { get; internal init; } = [];

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>
    /// Whether the status rests on a <see cref="Bound"/> within ten tolerances of the objective, or on a ray. It is false for a solve
    /// that stopped short, and for one that rests on small residuals or on <see cref="SolveOptions.Optimum"/> alone.
    /// </summary>
    public bool IsProven { get; internal init; }

    /// <summary>f(x) + g(Ax), with each constraint counted as met: see <see cref="Infeasibility"/>.</summary>
    public double Objective { get; internal init; }

    /// <summary>A true lower bound on the optimum, or negative infinity.</summary>
    public double Bound { get; internal init; }

    /// <summary>How far the constraints are missed, relative to their size: in the worst row, or in all together if that is more.</summary>
    public double Infeasibility { get; internal init; }

    /// <summary>What was compared with the tolerance.</summary>
    public double Error { get; internal init; }

    /// <summary>What <see cref="Error"/> measures.</summary>
    public StoppingRule Rule { get; internal init; }

    /// <summary>The iterations done.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The time that the solve took.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>What ran the iterations.</summary>
    public SolverEngine Engine { get; internal init; }

    /// <summary>The last step τ of each term, or the method's single step.</summary>
    public IReadOnlyList<double> Steps { get; internal init; } = [];

    /// <summary>
    /// Settings that are not known to converge, fallbacks that were taken, causes of slowness, and what kept a solve from its tolerance.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal Lazy<IReadOnlyList<Tensor<T>>> LazyDuals { get; }

    internal LearnedSteps Learned { get; init; } = null!;

    internal bool[] ComplexVariables { get; init; } = [];

    internal bool[] ComplexDuals { get; init; } = [];

    /// <summary>One of <see cref="Variables"/> as complex numbers, in a new tensor.</summary>
    public Tensor<Complex> ComplexVariable(int index) => Shapes.Complex(Variables[index], ComplexVariables[index]);

    /// <summary>One of <see cref="Duals"/> as complex numbers, in a new tensor.</summary>
    public Tensor<Complex> ComplexDual(int index) => Shapes.Complex(Duals[index], ComplexDuals[index]);

    /// <summary>The status and its evidence, and a line for each warning.</summary>
    public override string ToString()
    {
        string rule = Rule switch
        {
            StoppingRule.CertifiedGap => Status == SolveStatus.Solved ? "certified gap" : "gap to the bound",
            StoppingRule.Residuals => "residuals",
            _ => "distance from the known optimum",
        };

        IFormatProvider plain = CultureInfo.InvariantCulture;
        string unit = Iterations == 1 ? "iteration" : "iterations";
        string work = string.Create(plain, $"{Status} after {Iterations} {unit} in {Elapsed.TotalSeconds:G3} s");
        string bound = double.IsFinite(Bound) ? string.Create(plain, $", bound {Bound:G10}") : "";
        string miss = Infeasibility > 0 ? string.Create(plain, $", infeasibility {Infeasibility:0.0e0}") : "";
        string proof = IsProven ? ", proven" : Status == SolveStatus.Solved ? ", not proven" : "";
        string evidence = string.Create(plain, $"{work}: objective {Objective:G10}{bound}{miss}, {rule} {Error:0.0e0}{proof}");
        return string.Join(Environment.NewLine, Warnings.Select(warning => "warning: " + warning).Prepend(evidence));
    }
}
