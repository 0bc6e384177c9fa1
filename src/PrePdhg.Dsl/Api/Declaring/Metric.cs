using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>
/// A preconditioner: one term's block of M2, or M1. Unless M1 is given, it is the least diagonal that meets the
/// convergence condition M2 ⪰ A M1⁻¹ Aᵀ term by term.
/// </summary>
public sealed class Metric
{
    private Metric(MetricBlock block, params Node[] arguments) => Node = new Node(block, arguments);

    internal Node Node { get; }

    /// <summary>τ‖A‖²I, the metric of plain PDHG. It adds I/τ to M1.</summary>
    public static Metric Scalar { get; } = new(new ScalarMetric());

    /// <summary>
    /// The absolute row sums of A, after Pock and Chambolle. It adds the absolute column sums to M1, and as M1 it is those sums.
    /// </summary>
    public static Metric Diagonal { get; } = new(new DiagonalMetric());

    /// <summary>I, for sums such as <c>Metric.Gram(inner) + theta * Metric.Identity</c>.</summary>
    public static Metric Identity { get; } = new(new IdentityMetric());

    /// <summary>
    /// As M1: one multigrid V-cycle for Σ σᵢAᵢᵀAᵢ plus the Hessians of the quadratics, with a step σᵢ for each term. The automatic
    /// method turns to it by itself when sweeps are slow, so naming it only saves those first sweeps.
    /// </summary>
    public static Metric Multigrid { get; } = new(new MultigridMetricBlock());

    /// <summary>The sum. One of the two must be made of <see cref="Identity"/> or <see cref="Fixed"/>.</summary>
    public static Metric operator +(Metric left, Metric right) => new(new MetricSum(), Given(left).Node, Given(right).Node);

    /// <summary>The metric times a positive number.</summary>
    public static Metric operator *(double factor, Metric metric) => new(new MetricMultiple(), Node.Number(factor), Given(metric).Node);

    /// <summary>τAAᵀ, the best M2 for M1 = I/τ. It adds I/τ to M1, and its dual step needs an inner solver.</summary>
    public static Metric Gram(Inner inner) => new(new GramMetric(), Given(inner).Node);

    /// <summary>Your own positive diagonal, or multiple of I. No τ scales it.</summary>
    public static Metric Fixed(Values diagonal) => new(new FixedMetric(), diagonal.Node);

    /// <summary>
    /// Your own matrix Q, given by its solve. It should resemble AAᵀ as a block of M2, where g must be a constraint or a quadratic, and
    /// AᵀA as M1, where f must be linear at most. It is checked, and then scaled to meet the convergence condition.
    /// </summary>
    public static Metric FromSolver(IMetricSolver solver) => new(new SolverMetric(), Node.Data(Given(solver)));
}

/// <summary>How the dual step of <see cref="Metric.Gram"/> is solved.</summary>
public sealed class Inner
{
    private Inner(InnerBlock block, params Node[] arguments) => Node = new Node(block, arguments);

    internal Node Node { get; }

    /// <summary>
    /// One linear solve, for a g that is <see cref="Functions.EqualTo"/> or a multiple of <see cref="Functions.SquaredL2"/>:
    /// by DCT, FFT, a cached factorisation or conjugate gradients.
    /// </summary>
    public static Inner Exact { get; } = new(new ExactInner());

    /// <summary>
    /// Sweeps of proximal block-coordinate descent, a colour at a time. One sweep is often enough, but can cycle for ever.
    /// </summary>
    public static Inner Sweeps(int count) => new(new SweepsInner(), Arguments.Sweeps(count));

    /// <summary>Proximal gradient steps.</summary>
    public static Inner ProximalGradient(int steps) => new(new ProximalGradientInner(), Count(steps));

    /// <summary>FISTA steps, restarted whenever the momentum points uphill.</summary>
    public static Inner Fista(int steps) => new(new FistaInner(), Count(steps));

    /// <summary>Stops before the count is reached once a round moves z by at most tolerance · max(1, ‖z‖).</summary>
    public Inner Until(double tolerance) => new(new InnerUntil(), Node, Positive(tolerance));

    private static Node Count(int steps) => steps >= 1 ? Node.Data((double)steps) : throw OutOfRange(nameof(steps), steps, "at least 1");
}
