using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>
/// The immutable declaration of min f(x) + Σ gᵢ(Aᵢx). Return one from a method marked <see cref="GenerateSolverAttribute"/>
/// to get a fast solver.
/// </summary>
public sealed class Problem
{
    private Problem(Definition call, params Node[] arguments) => Node = new Node(call, arguments);

    internal Node Node { get; }

    /// <summary>A problem in one variable of this shape.</summary>
    public static Problem Over(params ReadOnlySpan<nint> lengths) => new(new ProblemOver(), Shape(lengths));

    /// <summary>A problem in one complex variable of this shape.</summary>
    public static Problem OverComplex(params ReadOnlySpan<nint> lengths) => new(new ProblemOverComplex(), Shape(lengths));

    /// <summary>A problem in these variables. Each term then starts from the variables it acts on.</summary>
    public static Problem Over(params Variable[] variables) =>
        new(new ProblemOver(), Node.List(Given(variables).Select(variable => Given(variable).Node)));

    /// <summary>Adds a function to f, which methods handle by its prox.</summary>
    public Problem F(ConvexFunction f) => new(new FClause(), Node, Given(f).Node);

    /// <summary>Adds a function of one variable to f, written <c>x &gt;&gt; function</c>.</summary>
    public Problem F(Term f) => new(new FClause(), Node, Given(f).Node);

    /// <summary>Adds a term g(Ax).</summary>
    public Problem G(Term term) => new(new GClause(), Node, Given(term).Node);

    /// <summary>Adds a term g(x), which is <c>Identity &gt;&gt; g</c>.</summary>
    [OverloadResolutionPriority(-1)]
    public Problem G(ConvexFunction g) => new(new GClause(), Node, Given(g).Node);

    /// <summary>Adds a term g(Ax) with its own block of M2.</summary>
    public Problem G(Term term, Metric metric) => new(new GClause(), Node, Given(term).Node, Given(metric).Node);

    /// <summary>Adds a differentiable term. <see cref="Method.Pdfp"/> uses its gradient; other methods take it as any other term.</summary>
    public Problem Smooth(Term term) => new(new SmoothClause(), Node, Given(term).Node);

    /// <summary>Adds a differentiable function of x itself.</summary>
    [OverloadResolutionPriority(-1)]
    public Problem Smooth(ConvexFunction g) => new(new SmoothClause(), Node, Given(g).Node);

    /// <summary>Adds the constraint Ax = target.</summary>
    public Problem Constraint(LinearOperator a, Values target) => new(new ConstraintClause(), Node, Given(a).Node, target.Node);

    /// <summary>Adds the constraint Ax = target with its own block of M2.</summary>
    public Problem Constraint(LinearOperator a, Values target, Metric metric) =>
        new(new ConstraintClause(), Node, Given(a).Node, target.Node, Given(metric).Node);

    /// <summary>Fixes the primal metric. It is checked against the blocks of M2 before the first iteration.</summary>
    public Problem M1(Metric metric) => new(new M1Clause(), Node, Given(metric).Node);

    /// <summary>Chooses the method, in place of <see cref="Method.Auto"/>.</summary>
    public Problem By(Method method) => new(new ByClause(), Node, Given(method).Node);

    /// <summary>A slow, plain solver for any problem however it was built, with the same iterates as a generated one.</summary>
    /// <exception cref="ArgumentException">The shapes, data or steps are not valid, or the method cannot take the problem.</exception>
    /// <exception cref="InsufficientMemoryException">The solver would not fit in memory.</exception>
    public Solver<double> Interpret() => Interpret<double>();

    /// <inheritdoc cref="Interpret()"/>
    /// <typeparam name="T"><see cref="double"/> or <see cref="float"/>.</typeparam>
    public Solver<T> Interpret<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => new(this, null);

    /// <summary>The problem in notation, as in <c>minimise 2·‖x − b‖₁ + ‖∇x‖₁</c>.</summary>
    public override string ToString() => Printing.Of(this);
}
