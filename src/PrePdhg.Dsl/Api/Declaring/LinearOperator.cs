using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines.Probing;
using PrePdhg.Numerics.Arrays;
using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>
/// A linear map between arrays. Start from <see cref="Operators"/>. In C#, <c>+</c> and <c>*</c> bind tighter than <c>&gt;&gt;</c>.
/// </summary>
public class LinearOperator
{
    internal LinearOperator(Node node) => Node = node;

    internal LinearOperator(FusedOperatorBlock block, params Node[] arguments) => Node = new Node(block, arguments);

    internal Node Node { get; }

    /// <summary>The adjoint: Aᵀ, or the conjugate transpose of a complex operator.</summary>
    public LinearOperator Adjoint => new(new OperatorAdjoint(), Node);

    /// <summary>Forward composition: first one operator, then the other.</summary>
    public static LinearOperator operator >>(LinearOperator first, LinearOperator second) =>
        new(new OperatorChain(), Given(first).Node, Given(second).Node);

    /// <summary>The term x ↦ g(Ax).</summary>
    public static Term operator >>(LinearOperator a, ConvexFunction g) => new(new SingleTerm(), Given(a).Node, Given(g).Node);

    /// <summary>The sum of two operators with outputs of one shape.</summary>
    public static LinearOperator operator +(LinearOperator left, LinearOperator right) =>
        new(new OperatorSum(), Given(left).Node, Given(right).Node);

    /// <summary>The difference of two operators with outputs of one shape.</summary>
    public static LinearOperator operator -(LinearOperator left, LinearOperator right) =>
        new(new OperatorDifference(), Given(left).Node, Given(right).Node);

    /// <summary>The negated operator.</summary>
    public static LinearOperator operator -(LinearOperator a) => new(new OperatorDifference(), Given(a).Node);

    /// <summary>The operator times a number.</summary>
    public static LinearOperator operator *(double factor, LinearOperator a) =>
        new(new OperatorMultiple(), Node.Number(factor), Given(a).Node);

    /// <summary>The same, with the number on the right.</summary>
    public static LinearOperator operator *(LinearOperator a, double factor) => factor * a;

    /// <summary>The operator divided by a positive number.</summary>
    public static LinearOperator operator /(LinearOperator a, double divisor) =>
        new(new OperatorQuotient(), Given(a).Node, Node.Number(divisor));

    /// <summary>Ax, as a new tensor. A complex result has its real and imaginary parts on a first axis.</summary>
    public Tensor<double> Apply(Tensor<double> x) =>
        new OperatorProbe(this, Given(x).Lengths, isForOneProduct: true).Apply(DataArray.Of(x));

    /// <summary>Ax for a complex x, as a new tensor.</summary>
    public Tensor<Complex> ApplyComplex(Tensor<Complex> x)
    {
        var probe = new OperatorProbe(Problem.OverComplex(Given(x).Lengths), this, isForOneProduct: true);
        return Shapes.Complex(probe.Apply(DataArray.OfComplex(x)), probe.GivesComplex);
    }

    /// <summary>The largest singular value on inputs of this shape, by Lanczos iteration, which approaches it from below.</summary>
    public double Norm(params ReadOnlySpan<nint> lengths) => new OperatorProbe(this, lengths).Norm();

    /// <summary>The operator on x in notation.</summary>
    public override string ToString() => Printing.Of(this);

    /// <summary>A block without taps, which must come with its run-time half.</summary>
    internal static LinearOperator Whole<THalf>(params Node[] arguments)
        where THalf : WholeOperatorBlock, IOperatorHalf, new() => new(new Node(new THalf(), arguments));
}

/// <summary>
/// One of a problem's several variables. As an operator it picks that variable, so <c>u &gt;&gt; Gradient2D</c> is ∇u
/// and <c>u &gt;&gt; L1</c> is ‖u‖₁.
/// </summary>
public sealed class Variable : LinearOperator
{
    private Variable(VariableOperator kind, Node shape)
        : base(new Node(kind) { Payload = shape.Payload })
    {
    }

    /// <summary>A new variable of this shape.</summary>
    public static Variable Over(params ReadOnlySpan<nint> lengths) => new(new VariableOperator(), Shape(lengths));

    /// <summary>A new complex variable of this shape.</summary>
    public static Variable OverComplex(params ReadOnlySpan<nint> lengths) => new(new ComplexVariableOperator(), Shape(lengths));
}
