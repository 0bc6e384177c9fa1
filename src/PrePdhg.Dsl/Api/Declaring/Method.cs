using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>The ways to apply ADMM in Yan and Yin's "Self equivalence of the alternating direction method of multipliers".</summary>
public enum AdmmForm
{
    /// <summary>Algorithm 1: y, then x, then the multiplier.</summary>
    Primal,

    /// <summary>Algorithm 2, on s = Ax and t = By − b. It saves a product.</summary>
    Master,

    /// <summary>Algorithm 3, on the dual problem.</summary>
    Dual,

    /// <summary>Algorithm 4, on the saddle-point problem.</summary>
    PrimalDual,

    /// <summary>Algorithm 5: x, then y, then the multiplier.</summary>
    Swapped,

    /// <summary>Iteration (14), with one subproblem each for f, g and A. It takes any problem.</summary>
    ThreeSubproblems,

    /// <summary>Iteration (16), the same on the dual problem.</summary>
    ThreeSubproblemsDual,
}

/// <summary>
/// An algorithm with its settings. With its step given, a method runs exactly as published and starts from zero.
/// With the step left out, it is scaled from the data and adapted while the method runs.
/// </summary>
public sealed class Method
{
    private Method(MethodDefinition definition, params Node[] arguments) => Node = new Node(definition, arguments);

    internal Node Node { get; }

    /// <summary>The default: method, metrics and steps follow from the problem, under a safeguard.</summary>
    public static Method Auto { get; } = new(new AutoMethod());

    /// <summary>PDHG with the diagonal metrics of Pock and Chambolle. It has no step to choose.</summary>
    public static Method DiagonalPdhg { get; } = new(new DiagonalPdhgMethod());

    /// <summary>iPrePDHG with the parameters that Theorem 3.7 of Liu, Xu and Yin proves, for a strongly convex f. It is slow.</summary>
    public static Method ProvenIPrePdhg { get; } = new(new ProvenIPrePdhgMethod());

    /// <summary>PDHG. The steps must satisfy τσ‖A‖² ≤ 1; σ is 1/(τ‖A‖²) unless given.</summary>
    public static Method Pdhg(double? tau = null, double? sigma = null) => new(new PdhgMethod(), Positive(tau), Positive(sigma));

    /// <summary>
    /// Inexact preconditioned PDHG, Algorithm 3.1 of Liu, Xu and Yin. A term without a metric gets τAAᵀ with this many
    /// sweeps if its operator has taps, and τ‖A‖²I otherwise.
    /// </summary>
    public static Method IPrePdhg(double? tau = null, int sweeps = 2) => new(new IPrePdhgMethod(), Positive(tau), Sweeps(sweeps));

    /// <summary>Inexact preconditioned ADMM, Algorithm 3.2 of Liu, Xu and Yin, with the metrics of <see cref="IPrePdhg"/>.</summary>
    public static Method IPreAdmm(double? tau = null, int sweeps = 2) => new(new IPreAdmmMethod(), Positive(tau), Sweeps(sweeps));

    /// <summary>
    /// PDHG with extrapolation θ from 0 to 1. Below 1 it is not known to converge in general, and the solution carries a warning.
    /// </summary>
    public static Method ChambollePock(double? tau = null, double? sigma = null, double theta = 1) =>
        new(
            new ChambollePockMethod(),
            Positive(tau),
            Positive(sigma),
            theta is >= 0 and <= 1 ? Node.Number(theta) : throw OutOfRange(nameof(theta), theta, "from 0 to 1"));

    /// <summary>PDHG without extrapolation. It is known to converge for a strongly convex f with σ‖A‖² below the modulus.</summary>
    public static Method ArrowHurwicz(double? tau = null, double? sigma = null) =>
        new(new ArrowHurwiczMethod(), Positive(tau), Positive(sigma));

    /// <summary>
    /// IPDHA1: M1 = rI and M2 = sAAᵀ with rs ≥ 1, without extrapolation. It can circle for ever unless f is strongly convex.
    /// </summary>
    public static Method Ipdha1(double? r = null, double? s = null) => new(new Ipdha1Method(), Positive(r), Positive(s));

    /// <summary>IPDHA2: M1 = rI and M2 = sI with rs ≥ ‖A‖².</summary>
    public static Method Ipdha2(double? r = null, double? s = null) => new(new Ipdha2Method(), Positive(r), Positive(s));

    /// <summary>RPDHA1: <see cref="Ipdha1"/> followed by w ← w − ϑ(w − w̄). It is not known to converge in general.</summary>
    public static Method Rpdha1(double? r = null, double? s = null, double relaxation = 0.6) =>
        new(new Rpdha1Method(), Positive(r), Positive(s), Positive(relaxation));

    /// <summary>RPDHA1 with w ← w − ϑD(w − w̄), where D acts on one vector of every x and then every z.</summary>
    public static Method Rpdha1(double? r, double? s, double relaxation, LinearOperator d) =>
        new(new Rpdha1Method(), Positive(r), Positive(s), Positive(relaxation), Node.Data(Given(d)));

    /// <summary>RPDHA2: <see cref="Ipdha2"/> followed by w ← w − ϑ(w − w̄). It converges for ϑ below 2.</summary>
    public static Method Rpdha2(double? r = null, double? s = null, double relaxation = 1.5) =>
        new(new Rpdha2Method(), Positive(r), Positive(s), Positive(relaxation));

    /// <summary>RPDHA2 with w ← w − ϑD(w − w̄), where D acts on one vector of every x and then every z.</summary>
    public static Method Rpdha2(double? r, double? s, double relaxation, LinearOperator d) =>
        new(new Rpdha2Method(), Positive(r), Positive(s), Positive(relaxation), Node.Data(Given(d)));

    /// <summary>ADMM with the penalty ‖Ax + By − b‖²/(2λ). Its subproblems are solved to near the working precision.</summary>
    public static Method Admm(double? lambda = null, AdmmForm form = AdmmForm.Primal) =>
        new(new AdmmMethod(), Positive(lambda), Choice(form));

    /// <summary>Relaxed Peaceman–Rachford splitting, Algorithm 6 of Yan and Yin.</summary>
    /// <param name="lambda">The step of both proxes.</param>
    /// <param name="alpha">The relaxation, above 0 and at most 1. At 1 it is not known to converge in general.</param>
    /// <param name="dual">Whether to apply it to the dual problem, which gives the same iterates.</param>
    public static Method PeacemanRachford(double? lambda = null, double alpha = 0.8, bool dual = false) => new(
        new PeacemanRachfordMethod(),
        Positive(lambda),
        alpha is > 0 and <= 1 ? Node.Number(alpha) : throw OutOfRange(nameof(alpha), alpha, "above 0 and at most 1"),
        Node.Literal(dual ? 1 : 0));

    /// <summary>Douglas–Rachford splitting, which is <see cref="PeacemanRachford"/> with α = ½.</summary>
    public static Method DouglasRachford(double? lambda = null, bool dual = false) =>
        new(new DouglasRachfordMethod(), Positive(lambda), Node.Literal(dual ? 1 : 0));

    /// <summary>
    /// The primal-dual fixed point method of Chen, Huang and Zhang. It takes <see cref="Problem.Smooth(Term)"/> terms by their gradient.
    /// </summary>
    /// <param name="lambda">At most 1/‖A‖² for the other terms; just under that unless given.</param>
    /// <param name="gamma">Below 2/L for the smooth terms' Lipschitz constant L; 1.9/L unless given.</param>
    public static Method Pdfp(double? lambda = null, double? gamma = null) => new(new PdfpMethod(), Positive(lambda), Positive(gamma));
}
